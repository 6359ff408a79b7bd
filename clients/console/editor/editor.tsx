import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isPreferencesError, type JsonObject } from '../../client/index.ts';
import { parseObject } from '../base/json.ts';
import { QueryRows } from '../results/query.tsx';
import { GroupPicker } from '../sharing/group-picker.tsx';
import { useAction } from '../ui/async.ts';
import { Button } from '../ui/button.tsx';
import { Form, TextField } from '../ui/fields.tsx';
import { bringIntoView, ErrorNotice } from '../ui/states.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { Heading } from '../workspace/heading.tsx';
import { go, linkTo, type ViewProps } from '../workspace/route.ts';
import { faultOf } from './check.ts';
import { Conflict } from './conflict.tsx';
import { type Draft, draftOf, useDraft } from './draft.ts';
import { Identity } from './identity.tsx';
import type { Stored, Target } from './target.ts';
import { ValueFields } from './value-fields.tsx';

const NOUNS = new Map([
  ['query', 'query'],
  ['dashboard', 'dashboard'],
  ['timezone', 'time zone'],
]);

interface EditorProps extends ViewProps {
  readonly target: Target;
  /** Of the draft. */
  readonly name: string;
  /** As it was last seen stored. */
  readonly initial: Draft;
  readonly isGone: boolean;
}

export function Editor({ place, route, target, name, initial, isGone }: EditorProps): VNode {
  const { client, caller, model, refresh } = useWorkspace();
  const { draft, isResumed, change, reset } = useDraft(name, initial);
  const { busy, error, run } = useAction();
  /** What is stored now in place of what the edit started from; null if that has been deleted. */
  const [theirs, setTheirs] = useState<Stored | null>();
  const [trial, setTrial] = useState<{ count: number; query: JsonObject }>();
  const [fault, setFault] = useState<{ text: string; message: string }>();
  const { group } = route;
  const isDefault = route.view === 'default';
  const isNew = route.id === undefined;
  const isMine = (draft.owner ?? caller.user) === caller.user;

  const leave = (id?: string): void => {
    reset(draft);
    go(linkTo(place.path, isDefault ? { view: 'defaults', group } : id ? { view: 'preference', id } : {}));
  };
  const compare = async (): Promise<void> => setTheirs((await target.read()) ?? null);
  const save = async (saved: Draft, revision?: string): Promise<void> => {
    try {
      const { id, droppedReferences = [] } = await target.write(saved, revision);
      leave(id);
      const dropped = droppedReferences.length > 0 ? `, without its links to ${droppedReferences.join(', ')}` : '';
      refresh(`Saved “${saved.name}”${dropped}.`);
    } catch (failure) {
      if (isNew || !isPreferencesError(failure, 'precondition-failed', 'preference-not-found')) throw failure;
      await compare();
    }
  };
  const checkAndSave = async (): Promise<void> => {
    const message = draft.type === 'query' && (await faultOf(parseObject(draft.text), place, model, client));
    setFault(message ? { text: draft.text, message } : undefined);
    if (!message) await save(draft, draft.revision);
  };
  /** An edit never takes back a new name or a change of sharing. */
  const saveOver = (stored: Stored | null): Promise<void> =>
    stored
      ? save({ ...draft, name: stored.name, visibilityList: stored.visibilityList ?? [] }, stored.revision)
      : save(draft);
  const tryQuery = async (): Promise<void> =>
    setTrial({ count: (trial?.count ?? 0) + 1, query: parseObject(draft.text) });
  const toggleGroup = (one: string, isOn: boolean): void =>
    change({ visibilityList: [...draft.visibilityList.filter((other) => other !== one), ...(isOn ? [one] : [])] });

  const kind = isDefault ? `default for ${group ?? 'everyone'}` : isNew ? undefined : draft.type;
  const isOvertaken = !busy && theirs === undefined && (isGone || initial.revision !== draft.revision);
  const hasLeftAGroup = isMine && initial.visibilityList.some((one) => !caller.groups?.includes(one));
  return (
    <>
      <Heading
        title={isNew ? `New ${isDefault ? 'default' : (NOUNS.get(draft.type) ?? 'setting')}` : `Edit ${draft.name}`}
        kind={kind}
        trail={[...model.ancestorsOf(place), place]}
      />
      {!isMine && <p class="muted small">It belongs to {draft.owner}, who lets you edit it.</p>}
      {isResumed && (
        <div class="notice row spread" role="status">
          These are your unsaved changes from earlier.
          <Button onClick={() => reset(initial)}>Discard them</Button>
        </div>
      )}
      <Form look="card stack" onSubmit={() => run(checkAndSave)}>
        {isNew && <Identity place={place} draft={draft} change={change} />}
        <TextField label="Description" value={draft.description} onChange={(description) => change({ description })} />
        <ValueFields place={place} isDefault={isDefault} draft={draft} change={change} />
        {hasLeftAGroup && <GroupPicker chosen={draft.visibilityList} onToggle={toggleGroup} />}
        <ErrorNotice error={error} reveal />
        {fault?.text === draft.text && (
          <div ref={bringIntoView} class="notice error row spread" role="alert">
            <span>Not saved: this query can’t run. {fault.message}</span>
            <Button onClick={() => run(() => save(draft, draft.revision))}>Save anyway</Button>
          </div>
        )}
        {theirs === undefined ? (
          <div class="row form-buttons">
            <Button look="primary" disabled={busy}>
              Save
            </Button>
            {draft.type === 'query' && (
              <Button icon="run" onClick={() => run(tryQuery)}>
                Run
              </Button>
            )}
            <Button look="quiet" onClick={() => leave(route.id)}>
              Cancel
            </Button>
            <span class="row grow end small" role="status">
              {isOvertaken && (
                <>
                  <span class="chip warning">
                    {isGone ? 'Deleted or closed to you' : 'Changed'} elsewhere. What you typed is kept.
                  </span>
                  {!isGone && <Button onClick={() => run(compare)}>Compare</Button>}
                </>
              )}
            </span>
          </div>
        ) : (
          <Conflict
            key={theirs?.revision}
            mine={draft}
            theirs={theirs && draftOf(theirs)}
            onKeepTheirs={() => leave(theirs?.id)}
            onSaveMine={() => run(() => saveOver(theirs))}
          />
        )}
      </Form>
      {trial && draft.type === 'query' && (
        <section key={trial.count} ref={bringIntoView} class="card stack tight trial" aria-label="Results">
          <QueryRows place={place} query={trial.query} />
        </section>
      )}
    </>
  );
}
