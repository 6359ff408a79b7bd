import type { JsonObject } from '../../client/index.ts';
import type { Place } from '../workspace/model.ts';
import type { Draft } from './draft.ts';

/** What a type's form gets. It changes only the keys that it knows, and keeps the others. */
export interface FormProps {
  readonly place: Place;
  readonly isDefault: boolean;
  readonly value: JsonObject;
  readonly references: Draft['references'];
  onChange(value: JsonObject, references?: Draft['references']): void;
}
