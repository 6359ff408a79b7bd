import type { ComponentChildren, VNode } from 'preact';
import { useId, useMemo, useState } from 'preact/hooks';

interface FieldProps {
  readonly label: string;
  readonly hint?: string;
  readonly value: string;
  onChange(value: string): void;
}

interface TextFieldProps extends FieldProps {
  readonly placeholder?: string;
  readonly required?: boolean;
  readonly readOnly?: boolean;
  /** For expressions and JSON. */
  readonly code?: boolean;
  /** Makes it a text area. */
  readonly rows?: number;
  readonly suggestions?: readonly string[];
  /** What is wrong with the text. It shows in place of the hint, and the form is not submitted. */
  readonly fault?: string;
}

function Labelled(props: { id: string; label: string; hint?: string; children: ComponentChildren }): VNode {
  return (
    <div class="field">
      <label for={props.id}>{props.label}</label>
      {props.children}
      <span id={`${props.id}-hint`} class="muted small" hidden={!props.hint}>
        {props.hint}
      </span>
    </div>
  );
}

export function TextField({ label, hint, fault, onChange, code, rows, suggestions, ...rest }: TextFieldProps): VNode {
  const id = useId();
  // A one-line input would drop the line breaks of a stored text.
  const [lines] = useState(rows ?? (rest.value.includes('\n') ? 3 : undefined));
  const control = {
    ...rest,
    id,
    class: code ? 'mono' : undefined,
    spellcheck: false,
    autocomplete: 'off',
    autocapitalize: 'off',
    'aria-describedby': `${id}-hint`,
    'aria-invalid': fault !== undefined,
    ref: (input: HTMLInputElement | HTMLTextAreaElement | null) => input?.setCustomValidity(fault ?? ''),
    onInput: (event: { currentTarget: { value: string } }) => onChange(event.currentTarget.value),
  } as const;
  return (
    <Labelled id={id} label={label} hint={fault ?? hint}>
      {lines ? <textarea {...control} rows={lines} /> : <input {...control} list={suggestions && `${id}-list`} />}
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((value) => (
            <option key={value} value={value} />
          ))}
        </datalist>
      )}
    </Labelled>
  );
}

export type Choice = readonly [value: string, text: string];

interface SelectProps extends FieldProps {
  readonly choices: readonly Choice[];
}

/** With an `id` it has a visible label; without, `label` is for screen readers. */
export function Select({ id, label, value, onChange, choices }: SelectProps & { id?: string }): VNode {
  // Kept, since there may be thousands, and each keystroke in the form draws it again.
  const options = useMemo(
    () =>
      choices.map(([choice, text]) => (
        <option key={choice} value={choice}>
          {text}
        </option>
      )),
    [choices],
  );
  const naming = id ? { id } : { class: 'compact', 'aria-label': label };
  return (
    <select {...naming} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {/* A stored value that is none of the choices must not be shown as one of them. */}
      {!choices.some(([known]) => known === value) && <option value={value}>{value}</option>}
      {options}
    </select>
  );
}

export function SelectField(props: SelectProps): VNode {
  const id = useId();
  return (
    <Labelled id={id} label={props.label} hint={props.hint}>
      <Select {...props} id={id} />
    </Labelled>
  );
}

export function SearchBox({ label, value, onChange }: FieldProps): VNode {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

export function FileField({
  label,
  hint,
  onChange,
}: {
  label: string;
  hint: string;
  onChange(file?: File): void;
}): VNode {
  const id = useId();
  return (
    <Labelled id={id} label={label} hint={hint}>
      <input
        id={id}
        type="file"
        required
        aria-describedby={`${id}-hint`}
        onChange={(event) => onChange(event.currentTarget.files?.[0])}
      />
    </Labelled>
  );
}

export function Checkbox(props: {
  checked: boolean;
  onChange(checked: boolean): void;
  children: ComponentChildren;
}): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={props.checked}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.children}
    </label>
  );
}

/** The page handles every submission itself: its policy lets no form navigate. */
export function Form({
  look = '',
  onSubmit,
  children,
}: {
  look?: string;
  onSubmit(): void;
  children: ComponentChildren;
}): VNode {
  const submit = (event: Event): void => {
    event.preventDefault();
    onSubmit();
  };
  return (
    <form class={look || 'stack'} onSubmit={submit}>
      {children}
    </form>
  );
}
