import { badQuery, type Source } from './source.ts';

const LINE_BREAK = /[\r\n]/g;

/**
 * The text with spaces in place of its comments, so that every offset still holds. `--` before white space or the end
 * always starts one. Before anything else it does only `asQpid`, and only on a line that ends in a line break.
 */
export function blankComments(source: Source, { asQpid }: { asQpid: boolean }): string {
  const { text } = source;
  const lastBreak = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'));
  const startsComment = (end: number): boolean => text.charAt(end).trim() === '' || (asQpid && end < lastBreak);
  const marks = /'[^']*'?|"[^"]*"?|-{2,}|\/\*/g;
  let code = '';
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    if (mark[0] === '/*') {
      const close = text.indexOf('*/', marks.lastIndex);
      if (close < 0) throw badQuery(source, mark.index, 'the comment is never closed');
      marks.lastIndex = close + 2;
    } else if (mark[0].startsWith('--') && startsComment(marks.lastIndex)) {
      LINE_BREAK.lastIndex = mark.index;
      marks.lastIndex = LINE_BREAK.exec(text)?.index ?? text.length;
    } else continue;
    code += text.slice(code.length, mark.index) + ' '.repeat(marks.lastIndex - mark.index);
  }
  return code + text.slice(code.length);
}
