import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startApi } from '../../../support/api.ts';
import { launch } from '../../chromium.ts';
import { BUILT, startIssuer, startSite } from '../site.ts';
import { Round } from './round.ts';

const CHANGES_IN_ROUND = 250;

/**
 * Plays rounds with consecutive seeds until `isDone(totals)`, and resolves to those totals. A failure names its seed.
 * `built` is the folder of the bundles under test.
 */
export async function soak({ seed, isDone, built = BUILT, onRound = () => {} }) {
  const totals = { rounds: 0, changes: 0, events: {}, sharedKeys: { saved: 0, replaced: 0, reported: 0 } };
  const count = (event) => {
    totals.events[event] = (totals.events[event] ?? 0) + 1;
  };
  let round;
  const [site, issuer] = [await startSite({ built, soak: import.meta.dirname }), await startIssuer()];
  const api = await startApi({
    config: { corsOrigins: [site.url], issuers: [issuer.config] },
    interceptRecords: (record, deliver) => {
      round?.noteRecord(record);
      deliver(record);
    },
  });
  const browser = await launch();
  try {
    while (!isDone(totals)) {
      round = new Round({ api, site, issuer, browser, count }, seed + totals.rounds);
      const endings = await round.play(CHANGES_IN_ROUND).catch((cause) => {
        const made = totals.changes + round.ledger.changes.length;
        const journal = join(tmpdir(), `store-soak-${round.seed}-${Date.now()}.jsonl`);
        writeFileSync(journal, round.journal.map((entry) => JSON.stringify(entry)).join('\n'));
        const message = `The round with seed ${round.seed} failed, and its journal is ${journal}: ${cause.message}`;
        throw Object.assign(new Error(message, { cause }), { made, journal });
      });
      totals.rounds++;
      totals.changes += round.ledger.changes.length;
      for (const [ending, times] of Object.entries(endings)) totals.sharedKeys[ending] += times;
      api.logs.length = 0;
      onRound(totals);
    }
    return totals;
  } finally {
    await browser.close();
    await Promise.all([api.stop(), site.stop(), issuer.stop()]);
  }
}
