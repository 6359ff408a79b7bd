import { expect, it, onTestFinished, vi } from 'vitest';
import { entriesOf } from '../../../shared/features/transfer/entries.ts';
import { Model } from '../../../shared/platform/config/model.ts';
import { ok, useApi } from '../../support/api.ts';

const api = useApi();
const ENTRIES = ['a', 'b', 'c'].map((name) => ({ object: 'Broker', type: 'X-t', name, value: { list: [{ n: '}' }] } }));
const spread = (json) => JSON.stringify(json, null, 2);
const importing = async (text) => ok(await api.as(crypto.randomUUID()).post('broker/importPreferences', text)).lines;

it.each([
  ['a list on one line', JSON.stringify(ENTRIES), [1, 1, 1]],
  ['a list, pretty-printed', spread(ENTRIES), [2, 14, 26]],
  ['each pretty-printed', ENTRIES.map(spread).join('\r\n'), [1, 13, 25]],
  ['two lists joined', `${JSON.stringify(ENTRIES.slice(0, 2))}\n\ufeff${JSON.stringify(ENTRIES.slice(2))}`, [1, 1, 2]],
])('imports %s', async (_, text, lines) => {
  const expected = ENTRIES.map(({ name }, n) => ({ name, line: lines[n], status: 'created' }));
  expect(await importing(text)).toMatchObject(expected);
});

it('finds nothing to import in an empty list', async () => {
  expect(await importing('[ ]\n')).toEqual([]);
});

it('gives a broken entry one error, with its place, and imports the others', async () => {
  const [a, b, c] = ENTRIES.map(spread);
  const detail = expect.stringContaining('line 16, column 11: a single quote');
  expect(await importing([a, b.replace('"b"', "'b'"), c].join('\n'))).toMatchObject([
    { status: 'created' },
    { line: 13, code: 'bad-json', detail },
    { status: 'created' },
  ]);
  expect(await importing(spread(ENTRIES).replace(/\n]$/, ',\n]'))).toMatchObject([
    { code: 'bad-json', detail: expect.stringContaining('trailing comma') },
  ]);
});

it('does not read the rest of the text again for each entry that is never closed', async () => {
  const text = `${'{"a":[\n'.repeat(50)}${'1,'.repeat(1000)}\n${ENTRIES.map(spread).join('\n')}`;
  const exec = vi.spyOn(RegExp.prototype, 'exec');
  entriesOf(text);
  const steps = exec.mock.calls.length;
  exec.mockRestore();
  expect(steps).toBeLessThan(5 * text.length);
  const statuses = (await importing(text)).map(({ status }) => status);
  expect(statuses).toEqual([...Array(51).fill('failed'), 'created', 'created', 'created']);
});

it.each([
  ['Broker', { status: 'created' }],
  [`queue/${'a/'.repeat(1000)}`, { status: 'failed', code: 'object-not-found' }],
])('reads a path once, however many lines repeat it as "^" (%#)', async (object, outcome) => {
  const parsePath = vi.spyOn(Model.prototype, 'parsePath');
  onTestFinished(() => parsePath.mockRestore());
  const lines = ENTRIES.map((entry, n) => JSON.stringify({ ...entry, object: n === 0 ? object : '^' }));
  expect(await importing(lines.join('\n'))).toMatchObject([outcome, outcome, outcome]);
  expect(parsePath.mock.calls.filter(([path]) => path === object)).toHaveLength(1);
});
