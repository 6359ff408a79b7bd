/** Accents, Hebrew and Arabic vowel points, and what is invisible. Other scripts' marks make other letters. */
const IGNORED =
  /(?:(?=\p{Mn})[\u02ff-\u036f\u0590-\u06ff\u1aaf-\u1aff\u1dbf-\u1dff]|\p{Default_Ignorable_Code_Point})+/gu;

/** Letters whose stroke or ligature Unicode does not take apart. */
const PLAIN: Readonly<Record<string, string>> = { Ø: 'O', Ł: 'L', Đ: 'D', Ħ: 'H', Ŧ: 'T', Æ: 'AE', Œ: 'OE', '’': "'" };

/** Signs that stand for whole words. NFKD makes up to 18 characters of one. */
const WORD_SIGN = /[\u321d\u321e\u327c\u3300-\u3357\u33ae\u33af\ufdfa\ufdfb]/g;
const MOST_REPEATS = 8;

/** Normalising sorts a run of marks in quadratic time. No language needs over 30: see Unicode's stream-safe format. */
const LONG_RUN_OF_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;

/** Leaves out the repetitions that would make normalising slow. */
function withoutExcess(text: string): string {
  const counts = new Map<string, number>();
  return text.replace(LONG_RUN_OF_MARKS, '$1').replace(WORD_SIGN, (sign) => {
    const count = (counts.get(sign) ?? 0) + 1;
    counts.set(sign, count);
    return count <= MOST_REPEATS ? sign : ' ';
  });
}

/** Through lower and then upper case, so that "ẞ" and "ß" meet "SS", and a final sigma meets any other. */
function fold(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toUpperCase();
  const upper = withoutExcess(text).normalize('NFKD').replace(IGNORED, '').toLowerCase().toUpperCase();
  return Object.entries(PLAIN)
    .reduce((folded, [letter, plain]) => folded.split(letter).join(plain), upper)
    .normalize('NFC');
}

/** A test of whether any of some texts holds `search`, whatever their case, accents and width. */
export function searchFor(search: string): (...texts: string[]) => boolean {
  const wanted = fold(search);
  return (...texts) => wanted === '' || texts.some((text) => fold(text).includes(wanted));
}
