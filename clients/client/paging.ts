import { PreferencesError } from './errors.ts';
import type { Answer, Parameters, Transport } from './transport.ts';
import type { Page } from './types.ts';

/** Only the position is taken from a `Link`, never its address, so the token can't be led anywhere else. */
export function nextPosition(headers: Headers, current: string | undefined): string | undefined {
  const [, target] = /<([^>]*)>[^<]*\brel="?next\b/.exec(headers.get('Link') ?? '') ?? [];
  if (target === undefined) return undefined;
  const after = new URLSearchParams(target.split('?')[1]).get('after');
  if (after && after !== current) return after;
  throw new PreferencesError({ code: 'unexpected-response', detail: 'The link to the next page leads no further.' });
}

/** Calls `send` for each page, with the position that the page before gave. */
export async function* pagedAnswers(
  send: (after: string | undefined) => Promise<Answer>,
): AsyncGenerator<{ answer: Answer; hasMore: boolean }> {
  let after: string | undefined;
  do {
    const answer = await send(after);
    after = nextPosition(answer.headers, after);
    yield { answer, hasMore: after !== undefined };
  } while (after !== undefined);
}

/** The pages of a list, or of a map of type to list. */
export async function* pagesOf<Item>(
  transport: Transport,
  path: string,
  parameters: Parameters,
): AsyncGenerator<Page<Item>> {
  // No names would be sent as no filter.
  if (Array.isArray(parameters.name) && parameters.name.length === 0) return;
  const pages = pagedAnswers((after) => transport.send({ method: 'GET', path, parameters: { ...parameters, after } }));
  for await (const { answer, hasMore } of pages) {
    const items = flatten(answer.json<Item[] | Record<string, Item[]>>());
    yield { items, etag: answer.headers.get('ETag') ?? undefined, hasMore };
  }
}

export function flatten<Item>(body: Item[] | Record<string, Item[]>): Item[] {
  return Array.isArray(body) ? body : Object.values(body).flat();
}

export async function allOf<Item>(pages: AsyncIterable<Page<Item>>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const { items } of pages) for (const item of items) all.push(item);
  return all;
}
