import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../client/index.ts';
import { parseObject, textAt, toText, withText } from '../base/json.ts';
import { Button } from '../ui/button.tsx';
import { SelectField, TextField } from '../ui/fields.tsx';
import { useWorkspace, type Workspace } from '../workspace/context.ts';
import type { Place } from '../workspace/model.ts';
import type { Draft } from './draft.ts';
import type { FormProps } from './form.ts';
import { SettingFields } from './setting-fields.tsx';
import { WidgetFields } from './widget-fields.tsx';

const FORMS = new Map([
  ['query', QueryFields],
  ['dashboard', WidgetFields],
  ['timezone', TimeZoneFields],
  ['setting', SettingFields],
]);

export function firstValue(type: string, { caller, model }: Workspace, place: Place): JsonObject {
  if (type === 'setting' && caller.settings) return { value: false };
  if (type === 'timezone') return { timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone };
  if (type !== 'query') return {};
  const category = model.categoriesFrom(place.category).find((below) => model.childCategories(below).length === 0);
  return { category: category ?? place.category };
}

function parsed(text: string): JsonObject | undefined {
  try {
    return parseObject(text);
  } catch {
    return undefined;
  }
}

export function ValueFields({
  place,
  isDefault,
  draft,
  change,
}: {
  place: Place;
  isDefault: boolean;
  draft: Draft;
  change(changes: Partial<Draft>): void;
}): VNode {
  const [wantsJson, setWantsJson] = useState(() => parsed(draft.text) === undefined);
  const { settings } = useWorkspace().caller;
  // The configuration may have its own type `setting`.
  const Fields = draft.type === 'setting' && !settings ? undefined : FORMS.get(draft.type);
  const value = Fields && parsed(draft.text);
  const { text, references } = draft;
  const onChange: FormProps['onChange'] = (next, links = references) =>
    change({ text: toText(next), references: links });
  const showsForm = Fields && value && !wantsJson;
  return (
    <div class="stack tight">
      {showsForm ? (
        <Fields place={place} isDefault={isDefault} value={value} references={references} onChange={onChange} />
      ) : (
        <TextField
          label="Value"
          hint="A JSON object"
          code
          rows={12}
          value={text}
          onChange={(next) => change({ text: next })}
        />
      )}
      {Fields && (
        <div class="row end">
          <Button look="quiet" disabled={!value} onClick={() => setWantsJson(Boolean(showsForm))}>
            {showsForm ? 'Edit as JSON' : 'Edit as a form'}
          </Button>
        </div>
      )}
    </div>
  );
}

function QueryFields({ place, value, onChange }: FormProps): VNode {
  const { model } = useWorkspace();
  const bound = (key: string): { value: string; onChange(text: string): void } => ({
    value: textAt(value, key),
    onChange: (text) => onChange(withText(value, key, text)),
  });
  const scope = textAt(value, 'scope');
  const categories = model.categoriesFrom(((scope && model.parse(scope)) || place).category);
  return (
    <div class="stack">
      <div class="columns">
        <SelectField
          label="Category"
          hint="Each object of this category is a row"
          choices={categories.map((category) => [category, category])}
          {...bound('category')}
        />
        <TextField
          label="Scope"
          hint="The path of the object to search below"
          code
          placeholder={place.path}
          {...bound('scope')}
        />
      </div>
      <TextField
        label="Select"
        hint="Columns, such as name, $parent.name AS parent, size"
        code
        placeholder="id, name"
        {...bound('select')}
      />
      <TextField
        label="Where"
        hint="A condition, such as size > 100 AND name LIKE 'a%'"
        code
        rows={2}
        {...bound('where')}
      />
      <TextField label="Order by" hint="Sort keys, such as size DESC, name" code {...bound('orderBy')} />
    </div>
  );
}

function TimeZoneFields({ value, onChange }: FormProps): VNode {
  return (
    <TextField
      label="Time zone"
      hint="An IANA name, such as Europe/Paris"
      required
      suggestions={Intl.supportedValuesOf('timeZone')}
      value={textAt(value, 'timeZone')}
      onChange={(text) => onChange(withText(value, 'timeZone', text))}
    />
  );
}
