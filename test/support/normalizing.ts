import { onTestFinished, vi } from 'vitest';

/** Returns a function that gives the length of the longest text that normalising has made since, in this test. */
export function watchNormalizing() {
  const normalize = vi.spyOn(String.prototype, 'normalize');
  onTestFinished(() => normalize.mockRestore());
  return () => Math.max(...normalize.mock.results.map(({ value }) => value.length));
}
