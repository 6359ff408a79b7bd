import { pagedAnswers } from './paging.ts';
import { joinPath } from './paths.ts';
import type { Transport } from './transport.ts';

export interface ReportSummary {
  name: string;
  description: string;
  contentType: string;
  /** How often each may be given. */
  parameters: Record<string, 'one' | 'many'>;
}

export type ReportArguments = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export interface ReportOutput {
  contentType: string;
  bytes: Uint8Array;
  /** The bytes, read as UTF-8. */
  text: string;
}

/** The reports that apply to one object. */
export class Reports {
  constructor(
    private readonly transport: Transport,
    private readonly path: string,
  ) {}

  list(): Promise<ReportSummary[]> {
    return this.transport.get(this.path);
  }

  /** The whole report. The pages of a long `inventory` are joined, under one line of headings. */
  async run(name: string, parameters: ReportArguments = {}): Promise<ReportOutput> {
    const pages = await readPages(this.transport, joinPath(this.path, name), parameters);
    const [first] = pages;
    if (first && pages.length === 1) return first;
    const text = pages.map((page, index) => (index === 0 ? page.text : page.text.replace(/^[^\n]*\n/, ''))).join('');
    return { contentType: first?.contentType ?? '', bytes: new TextEncoder().encode(text), text };
  }
}

/** Only `inventory` can have several pages, each with its line of headings. */
async function readPages(transport: Transport, path: string, parameters: ReportArguments): Promise<ReportOutput[]> {
  const pages: ReportOutput[] = [];
  const answers = pagedAnswers((after) => {
    const paged = after === undefined ? parameters : { ...parameters, after };
    return transport.send({ method: 'GET', path, parameters: paged, isFile: true });
  });
  for await (const { answer } of answers) {
    const { headers, text, bytes = new Uint8Array() } = answer;
    pages.push({ contentType: headers.get('Content-Type') ?? '', bytes, text });
  }
  return pages;
}
