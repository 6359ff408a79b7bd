import { asFields, asObject, asString, optional } from '../../base/fields.ts';
import { type Json, type JsonObject, joinMembers } from '../../base/json.ts';
import { normalName } from '../../base/names.ts';
import { type GivenName, type Naming, readPrincipal } from '../../base/principals.ts';
import type { Model, Step } from '../../platform/config/model.ts';
import type { StatedGrant } from '../grants/rules.ts';
import { readGrants } from '../grants/rules.ts';
import { type Draft, readDraft, readLabelled } from '../preferences/draft.ts';
import type { Named, Preference } from '../preferences/preference.ts';
import type { Frame } from '../preferences/render.ts';
import { renderGrant } from '../sharing/access.ts';

/** A reference's target, named in a way that holds in another deployment. */
export interface PortableTarget extends Named {
  /** Its object's path; left out for the line's own object. */
  readonly object?: string;
  /** Left out for the line's own owner. */
  readonly owner?: string;
}

/** A target as an import states it. */
export interface StatedTarget extends Omit<PortableTarget, 'owner'> {
  readonly owner?: GivenName;
}

/** Stands for the path of the line before, where repeating a long one would overfill a page. */
export const SAME_OBJECT = '^';

/** `targets` are by id. A reference to anything else is written as `null`. */
export function frameLine(object: string, preference: Preference, targets: ReadonlyMap<string, PortableTarget>): Frame {
  const { type, name, description, visibilityList, createdDate, lastUpdatedDate } = preference;
  const grants = preference.grants?.map(renderGrant);
  const head = JSON.stringify({ object, type, name, description, visibilityList, grants }).slice(0, -1);
  const references = joinMembers(
    preference.references.map(({ label, id }) => [label, JSON.stringify(targets.get(id) ?? null)]),
  );
  const dates = JSON.stringify({ createdDate, lastUpdatedDate }).slice(1, -1);
  return { head: `${head},`, tail: `,"references":${references},${dates}` };
}

export interface ImportLine {
  readonly steps: readonly Step[];
  readonly draft: Draft & Named;
  /** Undefined unless they are to be applied. */
  readonly grants?: readonly StatedGrant[];
  readonly references: readonly { readonly label: string; readonly target?: StatedTarget }[];
}

/** Reads all of a line but its object's path. */
export function readLine(json: Json, model: Model, naming: Naming, withGrants: boolean): Omit<ImportLine, 'steps'> {
  const fields: JsonObject = new Map(asObject(json, ''));
  const references = (optional(fields, 'references', '', readLabelled) ?? []).map(({ label, target, pointer }) => ({
    label,
    target: target === null ? undefined : readTarget(target, pointer, model, naming),
  }));
  const grants = withGrants ? readGrants(fields.get('grants') ?? [], '/grants', naming) : undefined;
  fields.delete('references');
  const draft = readDraft(fields, '', { naming, associatedId: '' });
  const name = draft.name ?? asString(undefined, '/name');
  return { draft: { ...draft, name }, grants, references };
}

function readTarget(json: Json, pointer: string, model: Model, naming: Naming): StatedTarget {
  const fields = asFields(json, pointer, ['object', 'type', 'name', 'owner']);
  const named = (key: 'type' | 'name'): string =>
    normalName(asString(fields.get(key), `${pointer}/${key}`), key, `${pointer}/${key}`);
  return {
    object: optional(fields, 'object', pointer, (path, at) => normalPath(asString(path, at), model)),
    type: named('type'),
    name: named('name'),
    owner: optional(fields, 'owner', pointer, (owner, at) => readPrincipal(owner, at, naming)),
  };
}

/** As the service spells it, so that it equals its target's. One that leads nowhere only loses its reference. */
function normalPath(path: string, model: Model): string {
  try {
    return model.pathOf(model.parsePath(path));
  } catch {
    return path;
  }
}
