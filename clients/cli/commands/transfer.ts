import type { Command } from 'commander';
import type { Transfer } from '../../client/index.ts';
import { CliError, EXIT } from '../base/failure.ts';
import type { Session } from '../base/session.ts';
import { counted, tableLines } from '../base/text.ts';
import { destructive } from '../base/usage.ts';

interface TransferFlags {
  readonly all?: boolean;
  readonly dryRun?: boolean;
  readonly yes?: boolean;
}

const unknownHeir = ({ to, toIsUnknown }: Transfer): string[] =>
  toIsUnknown ? [`Nothing is stored for ${to} yet, so check that name.`] : [];

function reportLines(report: Transfer): string[] {
  const {
    transferred,
    from,
    to,
    renamed,
    left,
    restrictedObjects = [],
    editGrants = [],
    dryRun,
    abridged,
    finished,
  } = report;
  const rows = [
    ...renamed.map(({ object, type, name, newName }) => [object, type, name, `Becomes "${newName}".`]),
    ...left.map(({ object, type, name, code, detail }) => [object, type, name, `Stays: ${detail} (${code})`]),
    ...editGrants.map(({ object, type, name, owner }) => [object, type, name, `Only ${owner} can let ${to} edit it.`]),
    ...restrictedObjects.map((object) => [object, '', '', `Has an access list; check that it admits ${to}.`]),
  ];
  const what = `${counted(transferred, 'preference')} from ${from} to ${to}`;
  const rest = finished ? '' : ` so far; the rest ${dryRun ? 'was not counted' : 'goes on in the background'}`;
  return [
    ...(rows.length > 0 ? [...tableLines([['OBJECT', 'TYPE', 'NAME', 'REMARKS'], ...rows]), ''] : []),
    ...(abridged ? ['The table is cut short.'] : []),
    ...unknownHeir(report),
    `${dryRun ? 'A dry run, so nothing was changed: it would transfer' : 'Transferred'} ${what}${rest}.`,
  ];
}

async function transfer(
  session: Session,
  from: string,
  to: string,
  { all, dryRun, yes }: TransferFlags,
): Promise<void> {
  const { client, terminal } = session;
  const what = all ? 'all preferences, private ones too,' : 'the shared preferences';
  const send = (isDryRun?: boolean): Promise<Transfer> =>
    client.transferPreferences(from, to, { scope: all ? 'all' : 'shared', dryRun: isDryRun });
  if (!dryRun && !yes) {
    const question = `Hand ${what} of "${from}" to "${to}" at ${session.url}?`;
    await terminal.confirm([...unknownHeir(await send(true)), question].join(' '));
  }
  const report = await send(dryRun);
  terminal.result(report, () => reportLines(report));
  if (report.left.length === 0) return;
  const detail = `Some ${dryRun ? 'would stay' : 'stay'} with ${report.from}, and an erasure would delete them.`;
  throw new CliError('partial', detail, EXIT.partial);
}

export function addTransferCommand(program: Command, session: Session): void {
  destructive(program.command('transfer'))
    .description("hand a user's shared preferences to another user (super users)")
    .arguments('<from> <to>')
    .option('--all', 'the private ones too')
    .option('--dry-run', 'report, and change nothing')
    .action((from: string, to: string, _: TransferFlags, command: Command) =>
      transfer(session, from, to, command.optsWithGlobals()),
    );
}
