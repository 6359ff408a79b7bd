import { expectProblem, ok } from '../../support/api.ts';
import { noise } from '../../support/noise.ts';

const described = (description) => ({ description, value: {} });

/** For each limit on a set: the sizes of the batches that nearly reach it, and an entry of a given size. */
const FILLERS = {
  count: { batches: [1990], size: 1, entry: () => described('') },
  compressed: { batches: [100], size: 4096, entry: (size, seed) => described(noise(size, seed)) },
  unpacked: { batches: [140, 140, 140], size: 4096, entry: (size) => described('\u0001'.repeat(size)) },
  quota: { batches: [14], size: 65_536, entry: (size, seed) => ({ value: { text: noise(size, seed) } }) },
};

/** Adds private preferences to a set until it has room for no more. `quota` needs a quota of 1 MB. */
export async function fillToLimit(user, set, limit) {
  const { batches, size: largest, entry } = FILLERS[limit];
  let count = 0;
  const add = (length, size) =>
    user.post(
      `${set}/X-filler`,
      Array.from({ length }, () => ({ name: `f${count++}`, ...entry(size, count) })),
    );
  for (const length of batches) ok(await add(length, largest));
  for (let size = largest; size >= 1; ) {
    const response = await add(1, size);
    if (response.status < 300) continue;
    expectProblem(response, 413, 'set-too-large');
    size = Math.floor(size / 4);
  }
}
