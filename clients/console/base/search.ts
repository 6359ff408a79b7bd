const MARKS = /(?=\p{Mn})[\u02ff-\u036f\u0590-\u06ff\u1aaf-\u1aff\u1dbf-\u1dff]|\p{Default_Ignorable_Code_Point}/gu;
const PLAIN = new Map(Object.entries({ Ø: 'O', Ł: 'L', Đ: 'D', Ħ: 'H', Ŧ: 'T', Æ: 'AE', Œ: 'OE', '’': "'" }));
const LETTER_TO_REPLACE = new RegExp(`[${[...PLAIN.keys()].join('')}]`, 'g');

/** Normalising makes up to 18 characters of a sign that stands for a word, and sorts a run of marks in quadratic time. */
const WORD_SIGN = /[\u321d\u321e\u327c\u3300-\u3357\u33ae\u33af\ufdfa\ufdfb]/g;
const MOST_REPEATS = 8;
const LONG_RUN_OF_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;

/** Leaves out the repetitions with which a colleague's text would freeze the page. */
function withoutExcess(text: string): string {
  const counts = new Map<string, number>();
  return text.replace(LONG_RUN_OF_MARKS, '$1').replace(WORD_SIGN, (sign) => {
    const count = (counts.get(sign) ?? 0) + 1;
    counts.set(sign, count);
    return count <= MOST_REPEATS ? sign : ' ';
  });
}

/** Without case, accents, strokes or width: as the service's `search` folds, which a test holds it to. */
export function folded(text: string): string {
  return withoutExcess(text)
    .normalize('NFKD')
    .replace(MARKS, '')
    .toLowerCase()
    .toUpperCase()
    .replace(LETTER_TO_REPLACE, (letter) => PLAIN.get(letter) ?? letter)
    .normalize('NFC');
}

/** Finds the items that hold every word of a search. Their texts are folded once, not at each keystroke. */
export function finderOf<T>(all: readonly T[], textOf: (item: T) => string): (search: string) => readonly T[] {
  let texts: string[] | undefined;
  return (search) => {
    const words = folded(search).match(/\S+/g);
    if (!words) return all;
    texts ??= all.map((item) => folded(textOf(item)));
    return all.filter((_, at) => words.every((word) => texts?.[at]?.includes(word)));
  };
}
