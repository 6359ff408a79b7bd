import { asObject, asString } from '../../base/fields.ts';
import { parseJson } from '../../base/json.ts';
import { domainOf, type GivenName } from '../../base/principals.ts';
import { Problem } from '../../base/problem.ts';
import type { Context } from '../../platform/auth/context.ts';
import type { Model, Step } from '../../platform/config/model.ts';
import { type Named, nameKey } from '../preferences/preference.ts';
import { typesOf } from '../preferences/types.ts';
import { entriesOf } from './entries.ts';
import { type ImportLine, readLine, SAME_OBJECT } from './line.ts';
import { failure, type LineOutcome } from './report.ts';

/** A line that is sound in itself, without the groups that its owner is not in. */
export interface ReadyLine extends ImportLine {
  /** Its place among the request's entries, of which a list can have many on a line. */
  readonly entry: number;
  readonly line: number;
  readonly path: string;
  readonly droppedGroups: readonly string[];
}

export function lineKey(path: string, named: Named): string {
  return `${path}\n${nameKey(named)}`;
}

/** A line's object, or why its path is refused. Lines that say "^" share one, since the path may be very long. */
type StatedObject = { readonly steps: readonly Step[]; readonly path: string } | Problem;

function readObject(model: Model, given: string): StatedObject {
  try {
    const steps = model.parsePath(given);
    return { steps, path: model.pathOf(steps) };
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}

export async function readImport(
  { model, config, rights }: Context,
  owner: string,
  text: string,
  withGrants: boolean,
): Promise<{ ready: ReadyLine[]; refused: LineOutcome[] }> {
  const ready = new Map<string, ReadyLine>();
  const refused: LineOutcome[] = [];
  // Only a token tells of groups, so a super user who imports for another is trusted with the file's.
  const mayShareWith = ({ meant }: GivenName): boolean => owner !== rights.caller.user || rights.isIn([meant]);
  const naming = { ...rights.naming, domain: domainOf(owner) };
  const noObject = readObject(model, '');
  let stated = noObject;
  for (const [entry, { line, source }] of entriesOf(text).entries()) {
    const previous = stated;
    stated = noObject;
    try {
      const json = parseJson(source, 'The line', line);
      const object = asString(asObject(json, '').get('object'), '/object');
      stated = object === SAME_OBJECT ? previous : readObject(model, object);
      const { draft, ...read } = readLine(json, model, naming, withGrants);
      if (stated instanceof Problem) throw stated;
      const { steps, path } = stated;
      await typesOf(config).require(draft.type, '/type').check(draft.value, '/value', { isDefault: false });
      const earlier = ready.get(lineKey(path, draft));
      if (earlier) throw new Problem('duplicate', `Line ${earlier.line} has the same object, type and name.`);
      const droppedGroups = draft.visibilityList
        .filter((group) => !mayShareWith(group))
        .map(({ meant, literal }) => literal ?? meant);
      const shareable = { ...draft, visibilityList: draft.visibilityList.filter(mayShareWith) };
      ready.set(lineKey(path, draft), { ...read, entry, line, steps, path, draft: shareable, droppedGroups });
    } catch (error) {
      refused.push({ entry, line, ...failure(error) });
    }
  }
  return { ready: [...ready.values()], refused };
}
