import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Json } from '../../client/index.ts';
import { numberOf, parseValue, toText } from '../base/json.ts';
import { Checkbox, SelectField, TextField } from '../ui/fields.tsx';
import type { FormProps } from './form.ts';

const KINDS = [
  ['boolean', 'On or off'],
  ['number', 'Number'],
  ['text', 'Text'],
  ['json', 'Other JSON'],
] as const;

function kindOf(value: Json): (typeof KINDS)[number][0] {
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'string') return 'text';
  return numberOf(value) === undefined ? 'json' : 'number';
}

/** What a value becomes when its kind is changed. */
function converted(value: Json, kind: string): Json {
  if (kind === 'boolean') return value === true;
  if (kind === 'number') return numberOf(value) === undefined ? 0 : value;
  if (kind === 'text') return typeof value === 'string' ? value : '';
  return value;
}

function parseNumber(typed: string): Json {
  // JSON's own grammar, so that no digit is rounded.
  if (/^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(typed.trim())) return parseValue(typed);
  throw new Error('This must be a number, such as 14 or 0.5.');
}

function parseVersion(typed: string): Json | undefined {
  if (typed.trim() === '') return undefined;
  if (/^\d{1,15}$/.test(typed.trim())) return Number(typed);
  throw new Error('This must be a whole number, or empty.');
}

export function SettingFields({ value: stored, isDefault, onChange }: FormProps): VNode {
  const { value = null, version, locked } = stored;
  // Any value may be typed as JSON, and the field must not turn into another while that is done.
  const [wantsJson, setWantsJson] = useState(kindOf(value) === 'json');
  const kind = wantsJson ? 'json' : kindOf(value);
  const setValue = (next: Json | undefined): void => onChange({ ...stored, value: next });
  const setKind = (next: string): void => {
    setWantsJson(next === 'json');
    setValue(converted(value, next));
  };
  return (
    <div class="stack">
      <div class="columns">
        <SelectField label="Kind of value" choices={KINDS} value={kind} onChange={setKind} />
        <ParsedField
          label="Version"
          hint="Only if the application gives this setting one"
          value={version}
          parse={parseVersion}
          onChange={(next) => onChange({ ...stored, version: next })}
        />
      </div>
      {kind === 'boolean' && (
        <Checkbox checked={value === true} onChange={setValue}>
          On
        </Checkbox>
      )}
      {kind === 'text' && <TextField label="Value" value={String(value)} onChange={setValue} />}
      {kind === 'number' && <ParsedField label="Value" value={value} parse={parseNumber} onChange={setValue} />}
      {kind === 'json' && <ParsedField label="Value" rows={10} value={value} parse={parseValue} onChange={setValue} />}
      {isDefault && (
        <Checkbox checked={locked === true} onChange={(isOn) => onChange({ ...stored, locked: isOn || undefined })}>
          Locked, so that users can’t change it
        </Checkbox>
      )}
    </div>
  );
}

interface ParsedFieldProps {
  readonly label: string;
  readonly hint?: string;
  readonly rows?: number;
  readonly value: Json | undefined;
  /** Throws for text that is no value. */
  parse(typed: string): Json | undefined;
  onChange(value: Json | undefined): void;
}

/** Shows what was typed for as long as `value` is what came of it. Text that does not parse stops the form. */
function ParsedField({ value, parse, onChange, ...labels }: ParsedFieldProps): VNode {
  const textOf = (json: Json | undefined): string => (json === undefined ? '' : toText(json));
  const [typed, setTyped] = useState<{ text: string; meant: string; fault?: string }>();
  const current = typed?.meant === textOf(value) ? typed : undefined;
  const onType = (text: string): void => {
    try {
      const next = parse(text);
      setTyped({ text, meant: textOf(next) });
      onChange(next);
    } catch (error) {
      setTyped({ text, meant: textOf(value), fault: error instanceof Error ? error.message : String(error) });
    }
  };
  return <TextField {...labels} code fault={current?.fault} value={current?.text ?? textOf(value)} onChange={onType} />;
}
