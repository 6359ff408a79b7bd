import { describe, expect, it } from 'vitest';
import { body, cell, names, refusal, row } from './rows.ts';

const queue = row('Orders', { depth: 1200, tags: ['a', 'b'], zone: 'Mars/Base', seen: '2026-07-04T18:05:09.007Z' });

describe("Qpid's expressions", () => {
  it.each([
    ['1000L + 0x1F + 0Xffl', '1286'],
    ['0x7FFFFFFFFFFFFFFF = 9223372036854775807L', 'true'],
    ['-0x1e+1', '-29'],
    ["1LIKE '1'", 'null'],
    ["to_date('1970-01-01T00:00:01Z[Etc/UTC]')", '1000'],
    ["to_date(0) = '1970-01-01T01:00:00+01:00[Europe/Paris]'", 'true'],
    ["to_string(to_date(0), '%1$tF %1$tZ', 'UTC')", '"1970-01-01 UTC"'],
    ["to_string(to_date(0), '%tY-%<tm-%<td')", '"1970-01-01"'],
    ["to_string(to_date(0), '%tm/%td/%ty %tZ', 'EST')", '"12/31/69 EST"'],
    ["to_string(seen, '%tc', 'Europe/Paris')", '"Sat Jul 04 20:05:09 CEST 2026"'],
    ["to_string(seen, '%tr %tL %tz %tj %TB', 'America/New_York')", '"02:05:09 PM 007 -0400 185 JULY"'],
    ["to_string(seen, '%tR %tZ', 'Asia/Kathmandu')", '"23:50 GMT+05:45"'],
    ["to_string(to_date(0), NULL, 'GMT+1')", '"1970-01-01T01:00:00.000+01:00"'],
    ["to_string(seen, '%tF', zone)", 'null'],
    ["to_string(1.5, '%f')", '"1.500000"'],
    ["to_string(1.005, '%.2f')", '"1.01"'],
    ["to_string(-depth, '%,d|%07d|%(d|%-7d|%%')", '"-1,200|-001200|(1200)|-1200  |%"'],
    ["to_string(255, '%#x %X %o %+.1e')", '"0xff FF 377 +2.6e+02"'],
    ["to_string(0.000999, '%.1e')", '"1.0e-03"'],
    ["to_string(name, '%5.3S')", '"  ORD"'],
    ["to_string(1.5, '%d')", 'null'],
    ["to_string(missing, '%s')", 'null'],
  ])('%s gives %s', (expression, expected) => {
    expect(cell(expression, queue)).toBe(expected);
  });

  it('bounds what a format can build', () => {
    expect(refusal(() => cell(`to_string(1, '${'%999d'.repeat(1100)}')`)).code).toBe('query-too-large');
  });
});

describe('comments', () => {
  it.each([
    ["1 /* it's -- one */ + /**/ 2", '3'],
    ["1 -- it's /* one\n + 2", '3'],
    ['1 -- the first\r + 2', '3'],
    ["concat('/* a */', '-- b\n') /* c */", '"/* a */-- b\\n"'],
    ['1 -- depth\n', '1'],
    ['1 --\tdepth\n--\n + 2', '3'],
    ["1 --it's /* one\n + 2", '3'],
    ['1--1 -- depth\n', '2'],
    ['1 ---- depth\n + 2', '3'],
    ['1--1', '2'],
    ['1--1\n', '2'],
    ['/* two */ 1--1', '2'],
  ])('%j gives %s', (expression, expected) => {
    expect(cell(expression)).toBe(expected);
  });

  it.each(['depth = 1200 -- messages\n', 'depth = 1200 -- messages', 'depth = 1200 --'])('end %j', (where) => {
    expect(names({ where }, [queue])).toEqual(['Orders']);
  });

  it('leave a clause blank if it has nothing else', () => {
    const text = { select: '/* a */', where: '-- depth > 5 for now\n', orderBy: '/* b */' };
    expect(body(text, [queue])).toBe(body({}, [queue]));
  });
});

describe('text functions', () => {
  it.each([
    ["upper('straße é')", '"STRASSE É"'],
    ['lower(depth)', 'null'],
    ["length('é😀')", '2'],
    ['length(tags)', '2'],
    ['length(missing)', 'null'],
    ['length', 'null'],
    ['coalesce(missing, NULL, FALSE, 1)', 'false'],
    ['coalesce(missing)', 'null'],
  ])('%s gives %s', (expression, expected) => {
    expect(cell(expression, queue)).toBe(expected);
  });

  it('match names in any case', () => {
    expect(names({ where: "lower(name) LIKE 'ord%'" }, [queue, row('audit')])).toEqual(['Orders']);
  });
});

it('looks 20,000 rows up in a list of 1,000 names, and formats their dates in a zone', () => {
  const rows = Array.from({ length: 20_000 }, (_, n) => row(`Queue-${n}`));
  const where = `lower(name) NOT IN (${Array.from({ length: 1000 }, (_, n) => `'queue-${n}'`)})`;
  const select = "to_string(createdDate, '%tF %tT %tZ', 'Europe/Paris')";
  const { results, total } = JSON.parse(body({ select, where }, rows));
  expect([total, results.at(-1)]).toEqual([19_000, ['2026-03-31 14:00:00 CEST']]);
});
