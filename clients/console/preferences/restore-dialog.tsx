import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RestoreOptions } from '../../client/index.ts';
import { restoredName } from '../../common/restored-name.ts';
import { type Described, standingOf } from '../sharing/audience.ts';
import { useLoad } from '../ui/async.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, type Choice, SelectField, TextField } from '../ui/fields.tsx';
import { Scroll } from '../ui/scroll.tsx';
import { Await } from '../ui/states.tsx';
import { valueText } from '../ui/value.tsx';
import { useWorkspace } from '../workspace/context.ts';
import type { Place } from '../workspace/model.ts';
import { go, linkTo } from '../workspace/route.ts';
import { useUnlessChanged } from './actions.tsx';

interface RestoreProps {
  readonly place: Place;
  readonly version: Described;
  onClose(): void;
}

const CHOICES: readonly Choice[] = [
  ['both', 'Keep both'],
  ['replace', 'Replace it'],
];

/** The groups that the service leaves a preference with, when a version replaces it without its own. */
function groupsKept(current: Described, version: Described): string[] {
  return current.visibilityList.filter((group) => current.id === version.id || version.visibilityList.includes(group));
}

export function RestoreDialog({ place, version, onClose }: RestoreProps): VNode {
  const { client, refresh } = useWorkspace();
  const unlessChanged = useUnlessChanged();
  const { id, type, name, revision, visibilityList } = version;
  const { history, preferences } = client.objectAt(place.path);
  const [choice, setChoice] = useState('both');
  const [typedName, setTypedName] = useState<string>();
  const [sharing, setSharing] = useState(false);
  const [reading] = useState(async () => {
    const [ofType, versions] = await Promise.all([preferences.summaries().list(type), history.list(type, name)]);
    const current = ofType.find((one) => one.name === name);
    const text = versions.filter((one) => one.revision === revision).map(valueText)[0];
    return { current, text, isTaken: current !== undefined && current.id !== id, freeName: restoredName(name, ofType) };
  });
  const loaded = useLoad(revision, () => reading);
  const optionsChosen = async (): Promise<RestoreOptions> => {
    const { current, isTaken, freeName } = await reading;
    if (isTaken && choice === 'both') return { name: typedName ?? freeName };
    return current ? { ifMatch: current.revision, sharing: sharing || undefined } : { ifAbsent: true };
  };
  const restore = async (): Promise<void> => {
    const restoring = history.restore(type, name, revision, await optionsChosen());
    await unlessChanged(restoring);
    const restored = await restoring;
    go(linkTo(place.path, { view: 'preference', id: restored.id }));
    refresh(`Restored “${restored.name}”.`);
  };
  return (
    <Dialog title={`Restore ${name}?`} action="Restore" onConfirm={restore} onClose={onClose}>
      <Await loaded={loaded}>
        {({ current, text, isTaken, freeName }) => {
          const replaced = isTaken && choice === 'both' ? undefined : current;
          const kept = replaced ? groupsKept(replaced, version) : visibilityList;
          // A restore keeps today's grants, but those of a namesake go with it.
          const grants = isTaken ? undefined : current?.grants;
          return (
            <>
              <Scroll label="Value" tall>
                <pre>{text}</pre>
              </Scroll>
              {isTaken && (
                <SelectField
                  label={`You have another “${name}” now`}
                  choices={CHOICES}
                  value={choice}
                  onChange={setChoice}
                />
              )}
              {isTaken && !replaced && (
                <TextField label="Restore as" required value={typedName ?? freeName} onChange={setTypedName} />
              )}
              {kept.toSorted().join() !== visibilityList.toSorted().join() && (
                <Checkbox checked={sharing} onChange={setSharing}>
                  Also restore its groups: {visibilityList.join(', ') || 'none'}
                </Checkbox>
              )}
              <p>
                It will be {standingOf({ visibilityList: sharing ? visibilityList : kept, grants })}.
                {replaced && ` It replaces your present “${name}”, which becomes an earlier version.`}
              </p>
            </>
          );
        }}
      </Await>
    </Dialog>
  );
}
