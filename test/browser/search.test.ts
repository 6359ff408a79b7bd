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
