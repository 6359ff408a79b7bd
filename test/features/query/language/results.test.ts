import { describe, expect, it } from 'vitest';
import { body, names, refusal, row } from './rows.ts';

const queues = [
  row('a', { depth: 5, kind: 'x' }),
  row('b', { kind: 'y' }),
  row('c', { depth: 20, kind: 'x' }),
  row('d', { depth: 5, kind: 'y' }),
];

describe('a result', () => {
  it.each([{}, { select: '', where: ' ', orderBy: '\n' }])('has id and name of every row by default: %j', (text) => {
    expect(body(text, queues.slice(0, 2))).toBe(
      '{"headers":["id","name"],"results":[["id-a","a"],["id-b","b"]],"total":2}',
    );
  });

  it('heads a column with its alias, its name, or its expression as written', () => {
    const { headers } = JSON.parse(
      body({ select: ' "max size" , (a +  1)*2, $parent.name, 1 as "x y", 2 AS desc' }, []),
    );
    expect(headers).toEqual(['max size', '(a +  1)*2', '$parent.name', 'x y', 'desc']);
  });

  it('keeps only rows for which where is TRUE', () => {
    expect(names({ where: 'NOT depth > 5' }, queues)).toEqual(['a', 'd']);
    expect(names({ where: 'depth' }, queues)).toEqual([]);
  });

  it.each([
    [{ limit: 2, offset: 1 }, [['c'], ['a']]],
    [{ offset: 2 }, [['a']]],
    [{ limit: 0 }, []],
    [{ offset: 9 }, []],
  ])('pages after sorting and counts before paging: %j', (page, results) => {
    const answer = JSON.parse(body({ select: 'name', where: 'depth > 0', orderBy: 'name DESC' }, queues, page));
    expect(answer).toEqual({ headers: ['name'], results, total: 3 });
  });

  it.each([{ limit: 1.5 }, { offset: 0.5 }])('refuses the page %j', (page) => {
    expect(refusal(() => body({}, queues, page)).code).toBe('bad-parameter');
  });

  it('leaves attributes unparsed when the query reads none', () => {
    expect(names({ where: 'createdDate > 0', orderBy: 'id' }, [row('a', 'not JSON')])).toEqual(['a']);
  });
});

describe('orderBy', () => {
  it.each([
    ['depth', 'badc'],
    ['depth DESC', 'cadb'],
    ['kind desc, depth asc', 'bdac'],
    ['2', 'bcad'],
    ['"minus" DESC, 1 DESC', 'dacb'],
  ])('%s gives %s, with ties in path order', (orderBy, expected) => {
    expect(names({ select: 'name, -depth AS minus', orderBy }, queues).join('')).toBe(expected);
  });

  it('prefers an alias to an attribute only where it stands alone', () => {
    const select = 'name, -depth AS depth';
    expect(names({ select, orderBy: 'depth' }, queues).join('')).toBe('bcad');
    expect(names({ select, orderBy: 'depth + 0' }, queues).join('')).toBe('badc');
  });

  it('sorts mixed types by type, then by value', () => {
    const sorted = ['null', 'false', 'true', '-1', '9007199254740992', '9007199254740993', '"1"', '"B"', '"a"', '{}'];
    const rows = sorted.toReversed().map((json) => row(json, `{"v":${json}}`));
    expect(names({ orderBy: 'v' }, rows)).toEqual(sorted);
  });
});

describe('CSV', () => {
  it.each([
    ['"plain é"', 'plain é'],
    ['"a,b"', '"a,b"'],
    ['"a;b-c"', '"a;b-c"'],
    ['"a;=2*3;b"', `"a;'=2*3;b"`],
    ['"a; +1;@b;;-2"', `"a; '+1;'@b;;'-2"`],
    ['"a\\n=1\\r\\n=2\\t=3"', `"a\n'=1\r\n'=2\t'=3"`],
    ['"a;\\"=1\\";b"', `"a;""'=1"";b"`],
    ['["a;=1"]', `"[""a;'=1""]"`],
    ['"say \\"hi\\"\\nbye"', '"say ""hi""\nbye"'],
    ['""', '""'],
    ['null', ''],
    ['"=1+1"', "'=1+1"],
    ['"+1"', "'+1"],
    ['"-1"', "'-1"],
    ['"@a"', "'@a"],
    ['" =1"', "' =1"],
    ['"＝1"', "'＝1"],
    ['"\\ta"', `"'\ta"`],
    ['"\\ra"', `"'\ra"`],
    ['-1.5', '-1.5'],
    ['-9007199254740993', '-9007199254740993'],
    ['true', 'true'],
    ['[1,{"a":"b"}]', '"[1,{""a"":""b""}]"'],
  ])('writes %s as %j', (json, expected) => {
    expect(body({ select: 'name,v' }, [row('q', `{"v":${json}}`)], { format: 'csv' })).toBe(
      `name,v\r\nq,${expected}\r\n`,
    );
  });

  it('keeps headers text and computed numbers numbers', () => {
    const csv = body({ select: `-depth, concat('-', depth), 1 AS "=x"` }, queues, { format: 'csv', limit: 1 });
    expect(csv).toBe(`'-depth,"concat('-', depth)",'=x\r\n-5,'-5,1\r\n`);
  });

  it('never writes a row as a blank line', () => {
    expect(body({ select: 'depth' }, queues, { format: 'csv' })).toBe('depth\r\n5\r\n""\r\n20\r\n5\r\n');
  });
});
