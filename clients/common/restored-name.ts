/** Leaves room for the suffix within a name's 255 characters. */
const STEM_LENGTH = 235;

/** A name to offer for a version that is restored beside the preference that has its own. */
export function restoredName(name: string, taken: readonly { readonly name: string }[]): string {
  const names = new Set(taken.map((one) => one.name));
  const stem = [...name].slice(0, STEM_LENGTH).join('');
  let offered = `${stem} (restored)`;
  for (let count = 2; names.has(offered); count++) offered = `${stem} (restored ${count})`;
  return offered;
}
