import { endOfValue, skipSpace } from '../../base/json-syntax.ts';
import { LIMITS } from '../../base/limits.ts';
import { Problem } from '../../base/problem.ts';

/** The text of one preference in an import. */
export interface Entry {
  /** Where it starts, numbered as an editor would. */
  readonly line: number;
  readonly source: string;
}

/** Above any line that can be imported. */
const DEEPEST = 100;

/** Splits JSON Lines, also where a tool has spread each over many lines or put them all in a list. */
export function entriesOf(given: string): Entry[] {
  const text = given.replace(/\r\n?/g, '\n');
  const entries: Entry[] = [];
  let line = 1;
  let counted = 0;
  for (const [start, end] of spansOf(text)) {
    for (; counted < start; counted++) if (text[counted] === '\n') line++;
    if (entries.push({ line, source: text.slice(start, end).trimEnd() }) <= LIMITS.importLines) continue;
    throw new Problem('body-too-large', `One request imports at most ${LIMITS.importLines} lines; send it in parts.`);
  }
  return entries;
}

function* spansOf(text: string): Generator<[start: number, end: number]> {
  if (/^\s*\[\s*\]\s*$/.test(text)) return;
  // To a pattern, the byte-order marks of files that were joined are white space too.
  const next = (pattern: RegExp, from: number): number => {
    pattern.lastIndex = from;
    return pattern.exec(text)?.index ?? text.length;
  };
  // The search for a broken entry's end runs on into the next entries, which are then read again. Once that has taken
  // as much as reading the whole text, the rest is split by its lines alone.
  let readAgain = 0;
  for (let start = next(/\S/g, 0), end = 0; start < text.length; start = next(/\S/g, end)) {
    const lineEnd = next(/\n/g, start);
    const seeksEnd = /[[{]/.test(text.charAt(start)) && readAgain <= text.length;
    const valueEnd = seeksEnd ? endOfValue(text, start, DEEPEST) : undefined;
    if (typeof valueEnd === 'number' && /^\s*([[{]|$)/.test(text.slice(valueEnd, Math.max(valueEnd, lineEnd)))) {
      end = valueEnd;
      const isList = text[start] === '[' && text[skipSpace(text, start + 1)] === '{';
      yield* isList ? elementsOf(text, start) : [[start, end]];
    } else {
      // What is broken is one entry with one error: its line, or all up to the next entry in the first column.
      const isSpread = /^[[{]\s*$/.test(text.slice(start, lineEnd));
      end = isSpread ? next(text[start] === '[' ? /\n\[/g : /\n\{/g, start) : lineEnd;
      const readUpTo = typeof valueEnd === 'object' ? valueEnd.at : (valueEnd ?? end);
      readAgain += Math.max(0, readUpTo - end);
      yield [start, end];
    }
  }
}

/** For a list that is valid and not empty. */
function* elementsOf(text: string, opening: number): Generator<[start: number, end: number]> {
  for (let separator = opening; text[separator] !== ']'; ) {
    const start = skipSpace(text, separator + 1);
    const end = endOfValue(text, start);
    if (typeof end !== 'number') return;
    yield [start, end];
    separator = skipSpace(text, end);
  }
}
