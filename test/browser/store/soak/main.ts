import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { OFFLINE } from '../../../release/programs.ts';
import { bePatient } from '../../../support/patience.ts';
import { buildWith, PLANTED } from './planted.ts';
import { soak } from './soak.ts';

/** `npm run soak:store`: docs/store-soak.md explains it. */

const text = (fallback) => ({ type: 'string', default: fallback });
const options = {
  changes: text('10000'),
  seed: text('1'),
  minutes: text('60'),
  planted: { type: 'boolean' },
  only: text(''),
};
const flags = parseArgs({ options }).values;
const [changes, seed, minutes] = [flags.changes, flags.seed, flags.minutes].map(Number);
if (![changes, seed, minutes].every((number) => number > 0))
  throw new Error('--changes, --seed and --minutes must be above 0.');

Object.assign(process.env, OFFLINE);
bePatient();
setTimeout(() => {
  console.error(`The soak did not finish within ${minutes} minutes.`);
  process.exit(1);
}, minutes * 60_000).unref();

const isDone = (totals) => totals.changes >= changes;

async function soakWith(edits) {
  const built = await mkdtemp(join(tmpdir(), 'planted-store-'));
  try {
    await buildWith(edits, built);
    await soak({ seed, isDone, built });
    process.exitCode = 1;
    return 'missed |';
  } catch (error) {
    if (error.cause?.code !== 'ERR_ASSERTION') throw error;
    await rm(error.journal);
    return `${error.made} | ${error.cause.message.split('\n')[0]}`;
  } finally {
    await rm(built, { recursive: true });
  }
}

if (flags.planted) {
  console.log('| Planted fault | Caught within, changes | By |\n|---|---|---|');
  for (const [name, edits] of Object.entries(PLANTED)) {
    if (new RegExp(flags.only, 'i').test(name)) console.log(`| ${name} | ${await soakWith(edits)} |`);
  }
} else {
  const onRound = (totals) => console.error(`${totals.changes} changes after ${Math.round(process.uptime())} s`);
  console.log(JSON.stringify(await soak({ seed, isDone, onRound }), null, 2));
}
