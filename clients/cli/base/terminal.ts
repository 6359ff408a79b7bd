import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { stringifyJson } from '../../client/index.ts';
import { NaturalOrder } from '../../common/order.ts';
import { CliError } from './failure.ts';
import { printable, printableLines, tableLines } from './text.ts';

export interface Io {
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Writable & { readonly isTTY?: boolean };
  readonly stderr: Writable & { readonly isTTY?: boolean };
  readonly env: Readonly<Record<string, string | undefined>>;
}

const CLEAR_LINE = '\r\x1b[K';

/** From a POSIX name such as `sv_SE.UTF-8`. Node's own default ignores LC_COLLATE. */
function sortingLocale({ LC_ALL, LC_COLLATE, LANG }: Io['env']): string | undefined {
  return /^[a-z]{2,3}(_[A-Z]{2})?(?=$|[.@])/.exec(LC_ALL || LC_COLLATE || LANG || '')?.[0].replace('_', '-');
}

/** All output goes through here, so that no one's text can act on the terminal. Results go to stdout, the rest to stderr. */
export class Terminal {
  private showsProgress = false;

  constructor(
    readonly io: Io,
    private readonly flags: () => { json?: boolean; yes?: boolean },
  ) {}

  get isJson(): boolean {
    return this.flags().json === true;
  }

  get order(): NaturalOrder {
    return new NaturalOrder(sortingLocale(this.io.env));
  }

  /** `data` for scripts, or `lines` for people. */
  result(data: unknown, lines: () => readonly string[]): void {
    const text = this.isJson ? printableLines(stringifyJson(data, 2)) : lines().map(printable).join('\n');
    this.write('stdout', text && `${text}\n`);
  }

  /** People get the rows in the natural order of `sortKeys`, if there are any. Scripts get the service's order. */
  table<Item>(
    items: readonly Item[],
    columns: Readonly<Record<string, (item: Item) => string>>,
    sortKeys?: (item: Item) => readonly string[],
  ): void {
    const row = (item: Item): string[] => Object.values(columns).map((cell) => cell(item));
    const rows = (): string[][] => (sortKeys ? this.order.sorted(items, sortKeys) : items).map(row);
    this.result(items, () => (items.length === 0 ? [] : tableLines([Object.keys(columns), ...rows()])));
    if (items.length === 0 && !this.isJson) this.note('None.');
  }

  /** A file's contents: exact where they are redirected. */
  contents(text: string): void {
    this.write('stdout', this.io.stdout.isTTY ? printableLines(text) : text);
  }

  note(text: string): void {
    this.write('stderr', `${printable(text)}\n`);
  }

  /** On a terminal each replaces the one before; in a log each is a line. */
  progress(text: string): void {
    if (this.io.stderr.isTTY) {
      this.io.stderr.write(CLEAR_LINE + printable(text));
      this.showsProgress = true;
    } else if (!this.isJson) this.note(text);
  }

  /** False in a script, and after --yes. */
  get canAsk(): boolean {
    const { stdin, stderr } = this.io;
    return !this.flags().yes && stdin.isTTY === true && stderr.isTTY === true && !stdin.readableEnded;
  }

  async ask(question: string): Promise<string> {
    this.write('stderr', `${printable(question)} `);
    const answers = createInterface({ input: this.io.stdin, terminal: false });
    const { value: answer = '' } = await answers[Symbol.asyncIterator]().next();
    answers.close();
    return answer.trim();
  }

  async confirm(question: string): Promise<void> {
    if (this.flags().yes) return;
    if (!this.canAsk) {
      throw new CliError('not-confirmed', `${question} There is no terminal to ask on; add --yes to go ahead.`);
    }
    if (!/^y(es)?$/i.test(await this.ask(`${question} [y/N]`)))
      throw new CliError('not-confirmed', 'Nothing was changed.');
  }

  private write(stream: 'stdout' | 'stderr', text: string): void {
    if (this.showsProgress) this.io.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
    this.io[stream].write(text);
  }
}
