import { expect, it } from 'vitest';
import { finderOf, folded } from '../../clients/console/base/search.ts';
import { searchFor } from '../../shared/base/search.ts';
import { watchNormalizing } from '../support/normalizing.ts';

it('the console folds every character as the service does', () => {
  const unlike = [];
  for (let code = 0; code < 0x3100; code++) {
    const letter = String.fromCodePoint(code);
    const [text, ours] = [`<${letter}>`, folded(`<${letter}>`)];
    const isFoldedAlike = searchFor(text)(ours) && searchFor(ours)(text);
    const isFoldedAsFar = ['<>', '<a>', '<o>', '<l>', '<d>', '<h>', '<t>', '<ae>', '<oe>', '<ss>', "<'>"].every(
      (plain) => searchFor(plain)(text) === ours.includes(folded(plain)),
    );
    if (!isFoldedAlike || !isFoldedAsFar) unlike.push(letter);
  }
  expect(unlike).toEqual([]);
});

it.each([
  ['ligatures', `${'\ufdfa'.repeat(4000)} needle`, 2 * 4096],
  ['marks on one letter', `a${'\u0301\u0316'.repeat(2000)} needle`, 100],
])("does not normalise a colleague's thousands of %s, and finds the text beside them", (_, description, most) => {
  const longest = watchNormalizing();
  expect(finderOf([description], String)('Needle')).toEqual([description]);
  expect(longest()).toBeLessThan(most);
});

it.each([
  ['the eighth use of a sign', `${'㌀'.repeat(8)}x`, 'アパートx', true],
  ['the ninth', `${'㌀'.repeat(9)}x`, 'アパートx', false],
  ['the 30th mark on a letter', `क${'\u0941'.repeat(29)}\u0942`, '\u0942', true],
  ['the 31st', `क${'\u0941'.repeat(30)}\u0942`, '\u0942', false],
])('the console and the service agree on %s', (_, text, search, isFound) => {
  expect([folded(text).includes(folded(search)), searchFor(search)(text)]).toEqual([isFound, isFound]);
});
