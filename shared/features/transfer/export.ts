import { LIMITS } from '../../base/limits.ts';
import { mapParallel } from '../../base/parallel.ts';
import { compareText } from '../../base/text.ts';
import type { Context } from '../../platform/auth/context.ts';
import { badParameter } from '../../platform/http/parameters.ts';
import type { Session } from '../../platform/store/database.ts';
import { locateById } from '../objects/locate.ts';
import type { Chain } from '../objects/object.ts';
import { ownedSets } from '../owners/links.ts';
import type { HeldPreference, Preference, SetAddress } from '../preferences/preference.ts';
import { nameKey } from '../preferences/preference.ts';
import type { Frame } from '../preferences/render.ts';
import { bytesWithValue, withValue } from '../preferences/render.ts';
import { type PreferenceSet, readSet } from '../preferences/sets.ts';
import { forEachObject, targetsWhereverMoved } from '../references/follow.ts';
import { isVisible } from '../sharing/access.ts';
import { inRuns, loadValue } from '../values/load.ts';
import type { PortableTarget } from './line.ts';
import { frameLine, SAME_OBJECT } from './line.ts';

/** Few enough for one import request to write in its time. */
const OBJECTS_PER_PAGE = 200;

/** An object's id, and for a page that ends within the object, the `nameKey` of its last line. */
const POSITION = /^([^ ]{1,36})(?: (.+))?$/s;

export interface ExportPage {
  readonly text: string;
  /** The position to continue after. */
  readonly next?: string;
  /** How many preferences on its objects are left out: see `mayShowEdits`. */
  readonly withheld: number;
}

interface Line extends HeldPreference {
  readonly frame: Frame;
  readonly bytes: number;
}

interface OnObject {
  readonly id: string;
  readonly lines: Line[];
  readonly withheld: number;
}

const bytesOf = (lines: readonly Line[]): number => lines.reduce((sum, line) => sum + line.bytes, 0);

/** One page of all that `owner` has. Access lists don't apply to what they wrote themselves. */
export async function exportPage(context: Context, owner: string, position?: string): Promise<ExportPage> {
  const { lines, ...rest } = await choosePage(context, owner, position);
  const texts = lines.map(async ({ address, preference, frame }) =>
    withValue(frame, await loadValue(context.session, address, preference.value)),
  );
  return { text: (await Promise.all(texts)).map((text) => `${text}\n`).join(''), ...rest };
}

async function choosePage(
  context: Context,
  owner: string,
  position?: string,
): Promise<{ lines: Line[]; next?: string; withheld: number }> {
  const [, afterObject, afterName] = POSITION.exec(position ?? '') ?? [];
  if (position !== undefined && afterObject === undefined) throw badParameter('after', 'must come from a Link header');
  const lines: Line[] = [];
  const used = { objects: 0, bytes: 0 };
  let last = position;
  let withheld = 0;
  for await (const page of setsFrom(context.session, owner, afterObject, afterName !== undefined)) {
    const sets = page.slice(0, OBJECTS_PER_PAGE - used.objects);
    const exporting = (set: SetAddress): Promise<OnObject> =>
      exportObject(context, set, set.associatedId === afterObject ? afterName : undefined);
    for (const onObject of await mapParallel(sets, 25, exporting)) {
      used.objects++;
      used.bytes += bytesOf(onObject.lines);
      if (lines.length + onObject.lines.length > LIMITS.importLines || used.bytes > LIMITS.requestBytes) {
        if (lines.length > 0) return { lines, next: last, withheld };
        const [some = []] = inRuns(onObject.lines, (line) => line.bytes);
        const next = `${onObject.id} ${some.map(({ preference }) => nameKey(preference)).at(-1)}`;
        return { lines: some, next, withheld: withheld + onObject.withheld };
      }
      lines.push(...onObject.lines);
      withheld += onObject.withheld;
      last = onObject.id;
    }
    if (sets.length < page.length) return { lines, next: last, withheld };
  }
  return { lines, withheld };
}

async function* setsFrom(
  session: Session,
  holder: string,
  associatedId: string | undefined,
  isIncluded: boolean,
): AsyncGenerator<readonly SetAddress[]> {
  if (isIncluded && associatedId !== undefined) yield [{ associatedId, holder }];
  for await (const { items } of ownedSets(session, holder, associatedId)) yield items;
}

/** What an editor has written on an object is for those whom it admits. A token without its groups can't show that. */
function mayShowEdits({ rights, config }: Context, chain: Chain): boolean {
  if (rights.caller.groups) return rights.isAdmitted(chain);
  return [config, ...chain].every(({ accessList }) => accessList.length === 0);
}

async function exportObject(context: Context, address: SetAddress, afterName?: string): Promise<OnObject> {
  const { session, model } = context;
  const id = address.associatedId;
  const [chain, set] = await Promise.all([locateById(session, id), readSet(session, address)]);
  if (!chain) return { id, lines: [], withheld: 0 };
  const shown = mayShowEdits(context, chain) ? set.preferences : set.preferences.filter((one) => !one.lastUpdatedBy);
  const wanted = shown.filter((one) => afterName === undefined || compareText(nameKey(one), afterName) > 0);
  const lines = linesOf(address, model.pathOf(chain), wanted, await nameTargets(context, set));
  // An object that takes several pages is counted on the first.
  return { id, lines, withheld: afterName === undefined ? set.preferences.length - shown.length : 0 };
}

function linesOf(
  address: SetAddress,
  path: string,
  wanted: readonly Preference[],
  targets: ReadonlyMap<string, PortableTarget>,
): Line[] {
  const write = (repeated: string): Line[] =>
    wanted.map((preference, index) => {
      const frame = frameLine(index ? repeated : path, preference, targets);
      return { address, preference, frame, bytes: bytesWithValue(frame, preference.value) + 1 };
    });
  const inFull = write(path);
  if (bytesOf(inFull) <= LIMITS.requestBytes) return inFull;
  const shortened = write(SAME_OBJECT);
  return bytesOf(shortened) <= LIMITS.requestBytes ? shortened : inFull;
}

async function nameTargets(context: Context, set: PreferenceSet): Promise<Map<string, PortableTarget>> {
  const { session, model, rights } = context;
  const references = set.preferences.flatMap((preference) => preference.references);
  const chains = await forEachObject(references, (id) => locateById(session, id));
  const named = new Map<string, PortableTarget>();
  for await (const held of targetsWhereverMoved(session, references, set)) {
    const { associatedId, holder } = held.address;
    const chain = chains.get(associatedId);
    const isOwn = holder === set.address.holder;
    if (!chain || !(isOwn || (rights.caller.groups && rights.isAdmitted(chain) && isVisible(context, held)))) continue;
    named.set(held.preference.id, {
      object: associatedId === set.address.associatedId ? undefined : model.pathOf(chain),
      type: held.preference.type,
      name: held.preference.name,
      owner: isOwn ? undefined : holder,
    });
  }
  return named;
}
