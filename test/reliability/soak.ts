import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { inspect, parseArgs } from 'node:util';
import { check } from './model/check.ts';
import { survivesContention } from './model/concurrent.ts';
import { CONFIG } from './model/people.ts';
import { agreesWithModel } from './model/sequential.ts';
import { survivesTransfers } from './model/transfers.ts';
import { Shortcut } from './rig/shortcut.ts';
import { Trials } from './rig/trial.ts';

process.env.AWS_EC2_METADATA_DISABLED = 'true';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

/** Stacks side by side, so that the processor works while one waits to retry. */
const STACKS = 6;
const OPERATIONS_PER_TRIAL = 300;

const numbers = { operations: '100000', seed: '1', minutes: '120', disagreements: '1' };
const options = Object.fromEntries(
  Object.entries(numbers).map(([name, text]) => [name, { type: 'string', default: text }]),
);
const { sockets = false, ...texts } = parseArgs({ options: { ...options, sockets: { type: 'boolean' } } }).values;
const given = Object.entries(texts).map(([name, text]) => {
  assert.match(text, /^[1-9]\d{0,8}$/, `--${name} must be a positive whole number`);
  return [name, Number(text)];
});
const { operations, seed, minutes, disagreements } = Object.fromEntries(given);

const total = Math.ceil(operations / OPERATIONS_PER_TRIAL);
/** Everything about a trial follows from its seed, so that it can be run again alone. */
const seeds = Array.from({ length: total }, (_, index) => seed + index);
const used = [];
const failedSeeds = [];
let finished = 0;

/** Of ten trials among transfers, three have sets at a limit. The costliest two limits share a turn. */
function limitOf(trialSeed) {
  const turn = Math.floor(trialSeed / 5);
  return { 2: 'count', 5: 'compressed', 8: turn % 20 < 10 ? 'quota' : 'unpacked' }[turn % 10];
}

/** What a trial changes in the configuration, and the trial on a stack that has that. */
function planOf(trialSeed) {
  const [length, withFaults] = [OPERATIONS_PER_TRIAL, true];
  const events = trialSeed % 3 === 0 ? { events: {} } : {};
  if (trialSeed % 5 === 0) return [events, (trials) => survivesContention(trials, { length: length / 6, withFaults })];
  const changes = trialSeed % 7 < 2 ? { sharing: {} } : events;
  if (trialSeed % 5 !== 2) return [changes, (trials) => agreesWithModel(trials, { length, withFaults })];
  const limit = limitOf(trialSeed);
  // An operation beside two sets of 10 MB takes about a second.
  const each = limit === 'unpacked' ? 5 : length / 6;
  const trial = (trials) => survivesTransfers(trials, { length: each, withFaults, limit });
  return [limit === 'quota' ? { ...changes, quotaMegabytes: 1 } : changes, trial];
}

let starting = Promise.resolve();
function startStack(changes) {
  starting = starting.then(() => Trials.start({ ...CONFIG, ...changes }, sockets ? undefined : new Shortcut()));
  return starting.then((trials) => used[used.push(trials) - 1]);
}

async function work() {
  const stacks = new Map();
  while (seeds.length > 0) {
    const trialSeed = seeds.shift();
    const [changes, trialOn] = planOf(trialSeed);
    const key = JSON.stringify(changes);
    if (!stacks.has(key)) stacks.set(key, await startStack(changes));
    const trials = stacks.get(key);
    const property = trialOn(trials);
    await check(property, trialSeed, 1).catch(async (error) => {
      console.error(inspect(error, { depth: 5, maxStringLength: 300 }));
      console.error(`Its journal is in ${trials.saveJournal(`seed-${trialSeed}`)}`);
      if (failedSeeds.push(trialSeed) >= disagreements) end();
      stacks.delete(key);
      await trials.stop();
    });
    if (++finished % 20 === 0) console.error(`${finished} of ${total} trials, ${Math.round(process.uptime())} s`);
  }
}

function sum(countsOf) {
  const sums = {};
  for (const [name, count] of used.flatMap((trials) => Object.entries(countsOf(trials)))) {
    sums[name] = (sums[name] ?? 0) + count;
  }
  return { all: Object.values(sums).reduce((a, b) => a + b, 0), ...sums };
}

function failureOf(faults) {
  if (failedSeeds.length > 0)
    return `The model and the service disagree in the trials of seed ${failedSeeds.join(', ')}.`;
  if (finished < total) return `Not finished after ${minutes} minutes; allow more with --minutes.`;
  return Object.values(faults).includes(0) ? 'A kind of fault never fired; run more operations.' : undefined;
}

function end() {
  const { user, system } = process.cpuUsage();
  const summary = {
    seed,
    sockets,
    trials: finished,
    operations: sum((trials) => trials.operations),
    responses: sum((trials) => trials.statuses),
    faults: sum((trials) => trials.faults.fired),
    reached: sum((trials) => trials.reached),
    seconds: Math.round(process.uptime()),
    processorSeconds: Math.round((user + system) / 1e6),
    machine: `${cpus().length} × ${cpus()[0]?.model.trim()}, Node ${process.version}`,
  };
  console.log(JSON.stringify(summary, null, 2));
  const failure = failureOf(summary.faults);
  console.error(failure ?? 'No disagreement with the model, and nothing left behind.');
  process.exit(failure ? 1 : 0);
}

setTimeout(end, Math.min(minutes * 60_000, 2 ** 31 - 1));
await Promise.all(Array.from({ length: STACKS }, work));
end();
