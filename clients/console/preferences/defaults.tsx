import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { DefaultPreference, Summary } from '../../client/index.ts';
import { Listing } from '../lists/listing.tsx';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Form, TextField } from '../ui/fields.tsx';
import { Ago } from '../ui/format.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { SettingChips } from '../ui/value.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { useLive } from '../workspace/live.ts';
import { settingType } from '../workspace/model.ts';
import type { ViewProps } from '../workspace/route.ts';
import { go, linkTo } from '../workspace/route.ts';
import { useUnlessChanged } from './actions.tsx';
import { RenameDialog, type Store } from './dialogs.tsx';
import { Item } from './item.tsx';

type Row = Summary<DefaultPreference> & Partial<Pick<DefaultPreference, 'value'>>;

/** Summaries, with the values of settings, so that the list shows which are locked. */
async function listWithSettings(store: Store): Promise<Row[]> {
  const all = await store.summaries().list();
  const settings = all.some(({ type }) => type === 'setting') ? await store.list('setting') : [];
  const values = new Map(settings.map(({ id, value }) => [id, value]));
  return all.map((summary) => ({ ...summary, value: values.get(summary.id) }));
}

export function Defaults({ place, route: { group } }: ViewProps): VNode {
  const { client, caller, ask } = useWorkspace();
  const store = client.objectAt(place.path).defaults(group);
  const loaded = useLive(place.path, () => listWithSettings(store), group ?? '');
  const [typed, setTyped] = useState(group ?? '');
  useLayoutEffect(() => setTyped(group ?? ''), [group]);
  const audience = group ?? 'everyone';
  const empty = (
    <Empty title={`No defaults for ${audience}`}>
      A default applies on {place.name} and below, until a user sets their own value.
    </Empty>
  );
  const row = (preference: Row): VNode => {
    const { id, type, name, value, lastUpdatedDate } = preference;
    const href = linkTo(place.path, { view: 'default', id, group });
    const open = (Asked: typeof DeleteDialog): void =>
      ask((onClose) => <Asked preference={preference} store={store} onClose={onClose} />);
    const actions = (
      <>
        <Button look="quiet" icon="edit" label={`Edit ${name}`} href={href} />
        <Button look="quiet" icon="rename" label={`Rename ${name}`} onClick={() => open(RenameDialog)} />
        <Button look="quiet" icon="delete" label={`Delete ${name}`} onClick={() => open(DeleteDialog)} />
      </>
    );
    const facts = (
      <>
        {value && <SettingChips type={type} value={value} />}
        <Ago time={lastUpdatedDate} />
      </>
    );
    return <Item preference={preference} href={href} facts={facts} actions={actions} />;
  };
  return (
    <>
      <div class="row spread toolbar">
        <Form look="row" onSubmit={() => go(linkTo(place.path, { view: 'defaults', group: typed.trim() }))}>
          <TextField
            label="Group"
            placeholder="Everyone"
            suggestions={caller.groups ?? []}
            value={typed}
            onChange={setTyped}
          />
          <Button look="bottom">Show</Button>
        </Form>
        <Button
          look="primary bottom"
          icon="add"
          href={linkTo(place.path, { view: 'default', type: settingType(caller.types), group })}
        >
          New default for {audience}
        </Button>
      </div>
      <Await loaded={loaded}>
        {(all) => (
          <Listing all={all} empty={empty}>
            {row}
          </Listing>
        )}
      </Await>
    </>
  );
}

interface DeleteProps {
  readonly preference: Summary<DefaultPreference>;
  readonly store: Store;
  onClose(): void;
}

function DeleteDialog({ preference: { type, name, revision }, store, onClose }: DeleteProps): VNode {
  const { refresh } = useWorkspace();
  const unlessChanged = useUnlessChanged();
  const remove = async (): Promise<void> => {
    const whole = await store.get(type, name);
    await unlessChanged(store.delete(type, name, { ifMatch: revision }));
    const undo = whole && (() => store.clone(whole).then(() => `Restored “${name}”.`));
    refresh({ text: `Deleted “${name}”.`, undo });
  };
  return (
    <Dialog title={`Delete “${name}”?`} action="Delete" destructive onConfirm={remove} onClose={onClose}>
      <p>Defaults have no history, so you can undo this only straight away.</p>
    </Dialog>
  );
}
