import { joinMembers } from '../../base/json.ts';
import { keyBytesOf, PAGE_BYTES } from '../../platform/http/paging.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import type { Listed } from '../preferences/listing.ts';
import { bytesListed, listed, renderListed } from '../preferences/listing.ts';
import { limitedSession, limitOnSets, WorkLimitReached } from '../preferences/work.ts';
import { annotateSharing } from '../sharing/access.ts';
import { visibleTargets } from './follow.ts';

const UNEXPANDED = ',"unexpanded":true';

/** Finding the page may have taken a page's work already. */
const SHARE_OF_WORK = 0.5;

interface Targets {
  /** By id. No value has been loaded, because a few preferences can lead to gigabytes. */
  readonly found: ReadonlyMap<string, { readonly target: Listed; readonly bytes: number }>;
  /** Whether a target that was not found is known to be gone or hidden. */
  readonly isComplete: boolean;
}

/** Cuts the list before the entry at which one colleague's references pass the limit on sets to read. */
function withFewTargets({ rights }: ApiRequest, entries: readonly Listed[]): readonly Listed[] {
  const isTooMany = limitOnSets(rights.caller.user, SHARE_OF_WORK);
  const end = entries.findIndex(({ address, preference }) =>
    preference.references.some((reference) => isTooMany(address.holder, reference)),
  );
  return end < 0 ? entries : entries.slice(0, end);
}

async function findTargets(request: ApiRequest, entries: readonly Listed[]): Promise<Targets> {
  const found = new Map<string, { target: Listed; bytes: number }>();
  const session = limitedSession(request.session, SHARE_OF_WORK);
  try {
    for await (const held of visibleTargets({ ...request, session }, entries)) {
      const target = listed(held, annotateSharing(request, held));
      found.set(held.preference.id, { target, bytes: bytesListed(request, target) });
    }
  } catch (error) {
    if (error instanceof WorkLimitReached) return { found, isComplete: false };
    throw error;
  }
  return { found, isComplete: true };
}

function referencedMember({ preference }: Listed, jsonOf: (id: string) => string): string {
  return `,"referenced":${joinMembers(preference.references.map(({ label, id }) => [label, jsonOf(id)]))}`;
}

/** What expanding adds to an entry. It is infinite if not all of its targets were looked for. */
function expansionBytes(entry: Listed, { found, isComplete }: Targets): number {
  const ifMissing = isComplete ? 'null'.length : Number.POSITIVE_INFINITY;
  const labels = Buffer.byteLength(referencedMember(entry, () => ''));
  return entry.preference.references.reduce((sum, { id }) => sum + (found.get(id)?.bytes ?? ifMissing), labels);
}

/** The first entries, as many as fit in one answer. */
function fitting(
  request: ApiRequest,
  entries: readonly Listed[],
  targets: Targets,
): { entry: Listed; expands: boolean }[] {
  const page: { entry: Listed; expands: boolean }[] = [];
  let bytes = 0;
  for (const entry of entries) {
    const own = bytesListed(request, entry) + 1;
    const added = expansionBytes(entry, targets);
    const expands = keyBytesOf(entry.type) + own + added <= PAGE_BYTES;
    if (entry.type !== page.at(-1)?.entry.type) bytes += keyBytesOf(entry.type);
    bytes += own + (expands ? added : UNEXPANDED.length);
    if (page.length > 0 && bytes > PAGE_BYTES) break;
    page.push({ entry, expands });
  }
  return page;
}

/**
 * Adds `referenced` to each: its references' targets, or `null` where the caller can't see one. An entry that would not
 * fit even in an answer of its own is marked `unexpanded`. Entries past a page's limits are left for the next page.
 */
export async function expandReferences(request: ApiRequest, all: readonly Listed[]): Promise<Listed[]> {
  const entries = withFewTargets(request, all);
  const targets = await findTargets(request, entries);
  const page = fitting(request, entries, targets);
  const used = new Set(
    page.flatMap(({ entry, expands }) => (expands ? entry.preference.references.map(({ id }) => id) : [])),
  );
  const rendering = [...targets.found]
    .filter(([id]) => used.has(id))
    .map(async ([id, { target }]) => [id, (await renderListed(request, target)).json] as const);
  const rendered = new Map(await Promise.all(rendering));
  return page.map(({ entry, expands }) => {
    const member = expands ? referencedMember(entry, (id) => rendered.get(id) ?? 'null') : UNEXPANDED;
    return { ...entry, frame: { ...entry.frame, tail: entry.frame.tail + member } };
  });
}
