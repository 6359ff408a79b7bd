import fc from 'fast-check';
import { WORKERS } from './contest.ts';
import { Relay } from './relay.ts';

const ROUND = 17;
const WEIGHTS = {
  transfer: 2,
  editAsEditor: 5,
  editAsOwner: 3,
  toggleAccess: 3,
  eraseGuest: 1,
  eraseOwner: 1,
  read: 3,
};

const labelOf = (kind) => `${kind} among transfers`;
export const TRANSFER_KINDS = Object.keys(WEIGHTS).map(labelOf);

/** Trials in which six workers do `length` operations each while preferences change owner, beside the stream and a sweep. */
export function survivesTransfers(trials, { length, withFaults, limit }) {
  const kinds = Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind));
  const exactly = (item, count) => fc.array(item, { minLength: count, maxLength: count });
  const workers = exactly(exactly(fc.tuple(fc.constantFrom(...kinds), fc.nat(9999)), length), WORKERS);
  return fc.asyncProperty(fc.noBias(fc.integer()), fc.noBias(workers), async (seed, generated) => {
    await trials.begin(seed, false);
    const relay = new Relay(trials, limit);
    await relay.prepare();
    trials.faults.isOn = withFaults;
    for (let start = 0; start < length; start += ROUND) {
      await trials.passGrace();
      const work = async (steps, worker) => {
        for (const [index, [kind, n]] of steps.slice(start, start + ROUND).entries()) {
          if (worker === 0 && index === 1) trials.startSweep();
          trials.count(labelOf(kind));
          await relay[kind](n);
        }
      };
      await Promise.all(generated.map(work));
    }
    await trials.calm();
    await relay.assertWhole(await trials.sweepAndCheck());
    trials.checkEvents((id) => relay.documents.some((document) => document.id === id));
  });
}
