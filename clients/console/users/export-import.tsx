import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { readLines } from '../../cli/import/lines.ts';
import { FileImport } from '../../cli/import/run.ts';
import type { ImportedLine, ImportReport } from '../../client/index.ts';
import { withheldText } from '../../common/withheld.ts';
import { saveFile, textOfFile } from '../base/files.ts';
import { nameOf } from '../sharing/audience.ts';
import { useAction } from '../ui/async.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, FileField, Form, TextField } from '../ui/fields.tsx';
import { counted } from '../ui/format.tsx';
import { ErrorNotice } from '../ui/states.tsx';
import { useWorkspace } from '../workspace/context.ts';
import { Heading } from '../workspace/heading.tsx';
import { Notes } from './notes.tsx';

export function ExportImport(): VNode {
  const { caller } = useWorkspace();
  const [typed, setTyped] = useState('');
  const user = typed.trim() || undefined;
  return (
    <>
      <Heading title="Export and import" />
      {caller.superUser && (
        <div class="columns">
          <TextField label="Whose preferences" placeholder={caller.user} value={typed} onChange={setTyped} />
        </div>
      )}
      <Export user={user} />
      <Import user={user} />
    </>
  );
}

function Export({ user }: { user?: string }): VNode {
  const { client, tell } = useWorkspace();
  const { busy, error, run } = useAction();
  const [withheld, setWithheld] = useState(0);
  const download = async (): Promise<void> => {
    const pages: string[] = [];
    setWithheld(0);
    const onWithheld = (more: number): void => setWithheld((sum) => sum + more);
    for await (const page of client.exportPreferences({ user, onWithheld })) pages.push(page);
    const count = pages.reduce((sum, page) => sum + page.split('\n').length - 1, 0);
    if (count > 0) saveFile('preferences.jsonl', pages);
    tell(count > 0 ? `Exported ${counted(count, 'preference')}.` : 'There is nothing to export.');
  };
  return (
    <Form look="card stack" onSubmit={() => run(download)}>
      <h2>Export</h2>
      <p>One file with all {user ? `the preferences of ${user}` : 'your preferences'}, on every object.</p>
      {withheld > 0 && (
        <p class="notice" role="status">
          {withheldText(withheld)}
        </p>
      )}
      <ErrorNotice error={error} />
      <div class="row">
        <Button icon="download" disabled={busy}>
          Export
        </Button>
      </div>
    </Form>
  );
}

function noteOn({ line, name, code, detail, droppedGroups, droppedGrants, droppedReferences }: ImportedLine): string[] {
  const unshared = [...(droppedGroups ?? []), ...(droppedGrants ?? []).map(nameOf)];
  const remarks = [
    detail ?? code,
    unshared.length > 0 && `Not shared with ${unshared.join(', ')}.`,
    droppedReferences && `Without its links to ${droppedReferences.join(', ')}.`,
  ].filter(Boolean);
  return remarks.length > 0 ? [`Line ${line}${name ? `, “${name}”` : ''}: ${remarks.join(' ')}`] : [];
}

function Outcome({ report: { counts, lines, dryRun } }: { report: ImportReport }): VNode {
  const summary = Object.entries(counts).flatMap(([status, count]) =>
    count > 0 ? `${count.toLocaleString('en')} ${status}` : [],
  );
  return (
    <>
      <p>{`${dryRun ? 'Nothing is changed yet. The result would be' : 'The result'}: ${summary.join(', ')}.`}</p>
      {counts.skipped > 0 && <p class="muted small">What is skipped exists already, and is left as it is.</p>}
      <Notes notes={lines.flatMap(noteOn)} />
    </>
  );
}

function Import({ user }: { user?: string }): VNode {
  const { client, caller, ask } = useWorkspace();
  const { busy, error, run } = useAction();
  const [file, setFile] = useState<File>();
  const [replaces, setReplaces] = useState(false);
  const [grants, setGrants] = useState(false);
  const [progress, setProgress] = useState('');
  const [outcome, setOutcome] = useState<ImportReport>();
  const preview = async (): Promise<void> => {
    const lines = file ? readLines(await textOfFile(file)) : [];
    if (lines.length === 0) throw new Error('The file holds no preferences, so there is nothing to import.');
    const send = async (dryRun: boolean): Promise<ImportReport> => {
      const options = { onConflict: replaces ? 'overwrite' : 'skip', grants, user, dryRun } as const;
      const { report, stoppedBy } = await new FileImport(client, options, setProgress)
        .run(lines)
        .finally(() => setProgress(''));
      if (!dryRun) setOutcome(report);
      if (stoppedBy) throw stoppedBy;
      return report;
    };
    const plan = await send(true);
    ask((onClose) => (
      <Dialog title={`Import ${file?.name}?`} action="Import" onConfirm={() => send(false)} onClose={onClose}>
        <Outcome report={plan} />
      </Dialog>
    ));
  };
  return (
    <Form look="card stack" onSubmit={() => run(preview)}>
      <h2>Import</h2>
      <FileField label="File" hint="An export from any deployment. Its objects must exist here." onChange={setFile} />
      <div class="row">
        <Checkbox checked={replaces} onChange={setReplaces}>
          Replace preferences of the same name
        </Checkbox>
        {Object.values(caller.sharing ?? {}).includes(true) && (
          <Checkbox checked={grants} onChange={setGrants}>
            Give access to the people and editors in the file
          </Checkbox>
        )}
      </div>
      <ErrorNotice error={error} />
      <div class="row">
        <Button look="primary" disabled={busy}>
          Import…
        </Button>
        <span class="muted small">{progress}</span>
      </div>
      {outcome && (
        <div class="notice stack tight" role="status">
          <Outcome report={outcome} />
        </div>
      )}
    </Form>
  );
}
