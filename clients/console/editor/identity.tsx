import type { VNode } from 'preact';
import { toText } from '../base/json.ts';
import { SelectField, TextField } from '../ui/fields.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { FREE_TYPE, type Place } from '../workspace/model.ts';
import type { Draft } from './draft.ts';
import { firstValue } from './value-fields.tsx';

interface IdentityProps {
  readonly place: Place;
  readonly draft: Draft;
  change(changes: Partial<Draft>): void;
}

/** A new preference's name and type. */
export function Identity({ place, draft, change }: IdentityProps): VNode {
  const workspace = useWorkspace();
  const { caller } = workspace;
  const isFree = !caller.types.includes(draft.type);
  const choices = [...caller.types.map((type) => [type, type] as const), [FREE_TYPE, 'one of my own (X-…)'] as const];
  const firstText = (type: string): string => toText(firstValue(type, workspace, place));
  const onType = (type: string): void =>
    change(draft.text === firstText(draft.type) ? { type, text: firstText(type) } : { type });
  return (
    <div class="columns">
      <TextField label="Name" required value={draft.name} onChange={(name) => change({ name })} />
      <SelectField label="Type" choices={choices} value={isFree ? FREE_TYPE : draft.type} onChange={onType} />
      {isFree && <TextField label="Type’s name" required value={draft.type} onChange={(type) => change({ type })} />}
    </div>
  );
}
