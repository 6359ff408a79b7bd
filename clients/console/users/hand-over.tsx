import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Transfer } from '../../client/index.ts';
import { useAction } from '../ui/async.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, Form, TextField } from '../ui/fields.tsx';
import { counted } from '../ui/format.tsx';
import { ErrorNotice } from '../ui/states.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { Heading } from '../workspace/heading.tsx';
import { Notes } from './notes.tsx';

function Outcome({ transfer }: { transfer: Transfer }): VNode {
  const {
    transferred,
    from,
    to,
    renamed,
    left,
    restrictedObjects = [],
    editGrants = [],
    dryRun,
    finished,
    abridged,
  } = transfer;
  const notes = [
    ...left.map(({ name, object, detail }) => `“${name}” on ${decodeURIComponent(object)} stays behind. ${detail}`),
    ...restrictedObjects.map(
      (object) => `${decodeURIComponent(object)} has an access list. Check that it admits ${to}.`,
    ),
    ...editGrants.map(
      ({ name, object, owner }) =>
        `${from} may edit “${name}” on ${decodeURIComponent(object)}. Only ${owner} can let ${to} do so.`,
    ),
    ...renamed.map(({ name, object, newName }) => `“${name}” on ${decodeURIComponent(object)} becomes “${newName}”.`),
  ];
  return (
    <>
      <p>
        {`${counted(transferred, 'preference')} ${dryRun ? 'will go' : 'went'} from ${from} to ${to}.`}
        {!finished &&
          (dryRun ? ' There may be more.' : ' The rest goes on in the background: repeat this to see its end.')}
        {abridged && ' Only the first notes are shown.'}
      </p>
      <Notes notes={notes} />
    </>
  );
}

export function HandOver(): VNode {
  const { client, ask } = useWorkspace();
  const [from, setFrom] = useState('');
  const [to, setTo] = useState('');
  const [withPrivate, setWithPrivate] = useState(false);
  const [outcome, setOutcome] = useState<Transfer>();
  const { busy, error, run } = useAction();
  const transfer = (dryRun?: boolean): Promise<Transfer> =>
    client.transferPreferences(from.trim(), to.trim(), { scope: withPrivate ? 'all' : 'shared', dryRun });
  const preview = async (): Promise<void> => {
    const plan = await transfer(true);
    ask((onClose) => (
      <Dialog
        title={`Hand over to ${plan.to}?`}
        action="Hand over"
        onConfirm={() => transfer().then(setOutcome)}
        onClose={onClose}
      >
        {plan.toIsUnknown && <p class="notice warning">Nothing is stored for {plan.to} yet. Is that name right?</p>}
        <Outcome transfer={plan} />
        <p>Their earlier versions are dropped.</p>
      </Dialog>
    ));
  };
  return (
    <>
      <Heading title="Hand over a leaver’s work" />
      <Form look="card stack" onSubmit={() => run(preview)}>
        <p>
          Gives what someone has shared to a colleague, so that it outlasts their erasure. Links, sharing and dashboards
          keep working. The audit log records that you asked.
        </p>
        <div class="columns">
          <TextField label="From" hint="The user who is leaving" required value={from} onChange={setFrom} />
          <TextField label="To" hint="The new owner, in the same domain" required value={to} onChange={setTo} />
        </div>
        <div class="row">
          <Checkbox checked={withPrivate} onChange={setWithPrivate}>
            Their private preferences too
          </Checkbox>
        </div>
        <ErrorNotice error={error} />
        <div class="row">
          <Button look="primary" disabled={busy}>
            Hand over…
          </Button>
        </div>
      </Form>
      <div role="status">
        {outcome && (
          <div class="notice stack tight">
            <Outcome transfer={outcome} />
          </div>
        )}
      </div>
    </>
  );
}
