import { diffArrays } from 'diff';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Preference } from '../../client/index.ts';
import { type Choice, SelectField } from '../ui/fields.tsx';
import { counted, dateText } from '../ui/format.tsx';
import { Scroll } from '../ui/scroll.tsx';
import { valueText } from '../ui/value.tsx';

/** Unchanged lines that stay on each side of a change. */
const CONTEXT = 3;
const LONG_LINE = /^(.{80}).+/su;
/** Past this many changed lines the search for the fewest would stall the page. */
const MOST_EDITS = 1500;

interface Written extends Pick<Preference, 'description' | 'references'> {
  readonly visibilityList: readonly string[];
  /** The value, as it is shown. */
  readonly text: string;
}

export function linesOf({ description, visibilityList, references, text }: Written): string[] {
  return [
    `Description: ${description || '(none)'}`,
    // Grants are no part of a version or an edit, so with no group this says nothing of who has access.
    ...(visibilityList.length > 0 ? [`Groups: ${visibilityList.join(', ')}`] : []),
    ...Object.entries(references).map(([label, { id }]) => `Link “${label}”: ${id}`),
    ...text.split('\n'),
  ];
}

const linesOfVersion = (version: Preference): string[] => linesOf({ ...version, text: valueText(version) });

export const ageText = (age: number): string => (age === 0 ? 'Present' : `${age} back`);

function abridged(whole: readonly string[]): readonly string[] {
  const lines = whole.map((line) => line.replace(LONG_LINE, '$1…'));
  const skipped = lines.length - 2 * CONTEXT;
  if (skipped < 2) return lines;
  return [...lines.slice(0, CONTEXT), `… ${counted(skipped, 'line')} alike …`, ...lines.slice(-CONTEXT)];
}

const marked = (sign: string, lines: readonly string[]): string => lines.map((line) => `${sign} ${line}\n`).join('');

function Difference({ from, to }: { from: Preference; to: Preference }): VNode {
  const parts = useMemo(() => {
    const [old = [], next = []] = [from, to].map(linesOfVersion);
    return (
      diffArrays(old, next, { maxEditLength: MOST_EDITS }) ?? [
        { value: old, removed: true, added: false },
        { value: next, removed: false, added: true },
      ]
    );
  }, [from.revision, to.revision]);
  if (!parts.some(({ added, removed }) => added || removed))
    return <p class="muted">These two have the same value, description, groups and links.</p>;
  return (
    <Scroll label="Differences" tall>
      <pre class="difference">
        {parts.map(({ value, added, removed }, at) => {
          if (added) return <ins key={at}>{marked('+', value)}</ins>;
          return removed ? <del key={at}>{marked('−', value)}</del> : marked(' ', abridged(value));
        })}
      </pre>
    </Scroll>
  );
}

/** A new name or a change of grants also makes a version, in which there is nothing to see. */
function lastUnlike([present, ...earlier]: readonly Preference[]): Preference | undefined {
  const text = present && linesOfVersion(present).join('\n');
  return earlier.find((version) => linesOfVersion(version).join('\n') !== text) ?? earlier[0];
}

/** `versions` are newest first, and start with the present one. */
export function Compare({ versions }: { versions: readonly Preference[] }): VNode {
  const [chosen, setChosen] = useState({ from: '', to: '' });
  const suggested = useMemo(() => lastUnlike(versions), [versions.map(({ revision }) => revision).join()]);
  const from = versions.find(({ revision }) => revision === chosen.from) ?? suggested;
  const to = versions.find(({ revision }) => revision === chosen.to) ?? versions[0];
  const choices = versions.map(
    ({ revision, lastUpdatedDate }, age): Choice => [revision, `${ageText(age)}: ${dateText(lastUpdatedDate)}`],
  );
  const side = (label: string, key: keyof typeof chosen, version?: Preference): VNode => (
    <SelectField
      label={label}
      choices={choices}
      value={version?.revision ?? ''}
      onChange={(revision) => setChosen({ ...chosen, [key]: revision })}
    />
  );
  return (
    <div class="card stack">
      <div class="columns">
        {side('Compare', 'from', from)}
        {side('With', 'to', to)}
      </div>
      {from && to && <Difference from={from} to={to} />}
    </div>
  );
}
