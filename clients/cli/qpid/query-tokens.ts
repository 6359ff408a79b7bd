const TOKEN =
  /\/\*.*?\*\/|--[^\r\n]*[\r\n]|--+(?:\s.*)?$|'(?:[^']|'')*'|"(?:[^"]|"")*"|0x[\da-f]+L?|\d[\d.]*(?:e[+-]?\d+)?L?|[\p{L}_$][\p{L}\p{N}_$.]*|<>|!=|[<>]=|\S/gisu;
const KEYWORD = /^(AND|AS|ASC|BETWEEN|DESC|ESCAPE|FALSE|IN|IS|LIKE|NOT|NULL|OR|TRUE)$/i;

export const COMPARISON = /^(=|<>|!=|[<>]=?|BETWEEN|IN|IS|LIKE)$/;
const ENDS_OPERAND = /^(AND|AS|ASC|DESC|ESCAPE|NOT|OR|,)$/;
const ALWAYS_SET = /^(\$parent\.)*(id|name)$/;

export type Tokens = readonly string[];

/** Without comments, and with keywords in upper case. Enough to tell a clause's shape, not to run it. */
export function tokensOf(clause: string): Tokens {
  const tokens = clause.match(TOKEN)?.filter((token) => !/^(\/\*|--)/.test(token)) ?? [];
  return tokens.map((token) => (KEYWORD.test(token) ? token.toUpperCase() : token));
}

export const isName = (token = ''): boolean => /^["\p{L}_$]/u.test(token) && !KEYWORD.test(token);
export const nameOf = (token: string): string => token.replace(/^"|"$/g, '');

/** The operand that starts beside `at`, to the right or to the left. */
export function operandAt(tokens: Tokens, at: number, step: 1 | -1): Tokens {
  let end = at + step;
  for (let depth = 0, token = tokens[end]; token !== undefined; end += step, token = tokens[end]) {
    if (token === '(' || token === ')') depth += token === '(' ? step : -step;
    if (depth < 0 || (depth === 0 && (ENDS_OPERAND.test(token) || COMPARISON.test(token)))) break;
  }
  return step === 1 ? tokens.slice(at + 1, end) : tokens.slice(end + 1, at);
}

/** What is between the parenthesis at `at` and its partner. */
export function groupAt(tokens: Tokens, at: number): Tokens {
  let end = at;
  for (let depth = 0; end < tokens.length; end++) {
    depth += Number(tokens[end] === '(') - Number(tokens[end] === ')');
    if (depth === 0) break;
  }
  return tokens.slice(at + 1, end);
}

/** The columns of a `select`, or the keys of an `orderBy`. */
export function itemsOf(tokens: Tokens): Tokens[] {
  const items: string[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(token === '(') - Number(token === ')');
    if (token === ',' && depth === 0) items.push([]);
    else items.at(-1)?.push(token);
  }
  return items.filter((item) => item.length > 0);
}

/** Whether it uses an attribute's value, which an object may lack. */
export function mayBeNull(tokens: Tokens): boolean {
  return tokens.some(
    (token, at) => isName(token) && !ALWAYS_SET.test(token) && !['(', 'IS'].includes(tokens[at + 1] ?? ''),
  );
}

export function isText(tokens: Tokens): boolean {
  const [first = ''] = tokens;
  if (/^(concat|to_string)$/i.test(first)) return true;
  return tokens.some((token, at) => (token.startsWith("'") || ALWAYS_SET.test(token)) && !isInCall(tokens, at));
}

function isInCall(tokens: Tokens, at: number): boolean {
  const open: boolean[] = [];
  for (const [index, token] of tokens.slice(0, at).entries()) {
    if (token === '(') open.push(isName(tokens[index - 1]));
    if (token === ')') open.pop();
  }
  return open.includes(true);
}
