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
        throw Object.assign(new Error(`The round with seed ${round.seed} failed: ${cause.message}`, { cause }), {
          made,
        });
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
