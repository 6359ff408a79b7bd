import type { Command } from 'commander';
import type { ObjectHandle, RestoreOptions } from '../../client/index.ts';
import { restoredName } from '../../common/restored-name.ts';
import { CliError } from '../base/failure.ts';
import type { Session } from '../base/session.ts';
import type { Terminal } from '../base/terminal.ts';
import { dateText } from '../base/text.ts';
import { type SummaryFlags, summaryOption } from './sets.ts';
import { type Listed, reportWrite, valueCell } from './shown.ts';

interface RestoreFlags {
  readonly revision: string;
  readonly name?: string;
  readonly sharing?: boolean;
}

/** Where another preference has taken the version's name, asks whether to replace it. */
async function askWhere<Types>(
  terminal: Terminal,
  { history, preferences }: ObjectHandle<Types>,
  { type, name, revision }: { type: string; name: string; revision: string },
): Promise<RestoreOptions> {
  const [current, versions] = await Promise.all([
    preferences.summaries().get(type, name),
    history.summaries().list(type, name),
  ]);
  const version = versions.find((one) => one.revision === revision);
  if (!current || !version || current.id === version.id) return {};
  const beside = restoredName(name, await preferences.summaries().list(type));
  const answer = await terminal.ask(
    `You have another ${type} "${name}" now. Replace it (r), or keep both and restore this one as "${beside}" (k)? [r/k/N]`,
  );
  if (/^r(eplace)?$/i.test(answer)) return { ifMatch: current.revision };
  if (/^k(eep)?$/i.test(answer)) return { name: beside };
  throw new CliError('not-confirmed', 'Nothing was changed.');
}

export function addHistoryCommands(program: Command, session: Session): void {
  const { terminal } = session;
  program
    .command('history')
    .description('list your replaced and deleted versions, newest first')
    .arguments('<object> [type] [name]')
    .addOption(summaryOption())
    .action(async (path: string, type: string | undefined, name: string | undefined, { summary }: SummaryFlags) => {
      const { history } = await session.object(path);
      const versions = await (summary ? history.summaries() : history).list(type, name);
      if (versions.length === 0) await session.checkType(type);
      terminal.table<Listed>(versions, {
        TYPE: (version) => version.type,
        NAME: (version) => version.name,
        REVISION: (version) => version.revision,
        SAVED: (version) => dateText(version.lastUpdatedDate),
        [summary ? 'SIZE' : 'VALUE']: valueCell,
      });
    });

  program
    .command('restore')
    .description('bring back a version from the history')
    .arguments('<object> <type> <name>')
    // An option, because a revision may start with a dash.
    .requiredOption('--revision <revision>', 'as "history" lists it')
    .option('--name <name>', 'restore it under this name, beside what exists')
    .option('--sharing', "bring back the version's groups too; a preference that exists otherwise keeps its own")
    .option('--no-sharing', 'bring a deleted preference back private')
    .action(async (path: string, type: string, name: string, { revision, name: newName, sharing }: RestoreFlags) => {
      const object = await session.object(path);
      const mustAsk = newName === undefined && terminal.canAsk;
      const where = mustAsk ? await askWhere(terminal, object, { type, name, revision }) : { name: newName };
      const restoring = object.history.restore(type, name, revision, { ...where, sharing });
      const restored = await session.onExisting(type, name, restoring);
      reportWrite(terminal, 'Restored', restored);
    });
}
