import { Command, CommanderError, Option } from 'commander';
import { isPreferencesError, type PreferencesError } from '../client/index.ts';
import { CliError, exitCodeOf } from './base/failure.ts';
import { DEFAULT_URL, type GlobalFlags, Session } from './base/session.ts';
import type { Io, Terminal } from './base/terminal.ts';
import { printableLines } from './base/text.ts';
import { destructive, throwUsageErrors } from './base/usage.ts';
import { addCompletionCommand } from './commands/completion.ts';
import { addContextCommands } from './commands/context.ts';
import { addEffectiveCommand } from './commands/effective.ts';
import { addExportCommand } from './commands/export.ts';
import { addFindCommand } from './commands/find.ts';
import { addHistoryCommands } from './commands/history.ts';
import { addImportCommand } from './commands/import.ts';
import { addImportQpidCommand } from './commands/import-qpid.ts';
import { addObjectCommands } from './commands/objects.ts';
import { addQueryCommand } from './commands/query.ts';
import { addReadCommand } from './commands/read.ts';
import { addReportCommand } from './commands/report.ts';
import { addSettingsCommands } from './commands/settings.ts';
import { addShareCommands } from './commands/share.ts';
import { addTransferCommand } from './commands/transfer.ts';
import { addUserCommands } from './commands/users.ts';
import { addWriteCommands } from './commands/write.ts';

const COMMANDS = [
  addUserCommands,
  addObjectCommands,
  addContextCommands,
  addReadCommand,
  addFindCommand,
  addEffectiveCommand,
  addWriteCommands,
  addSettingsCommands,
  addShareCommands,
  addHistoryCommands,
  addQueryCommand,
  addReportCommand,
  addExportCommand,
  addImportCommand,
  addTransferCommand,
  addImportQpidCommand,
  addCompletionCommand,
];

const EXAMPLE = `
An <object> is a path such as broker or queue/node1/host1/orders.

Example:
  export PREFS_TOKEN=$(prefs token alice ops)
  prefs set broker query Busy '{"category": "queue", "where": "depth > 1000"}'
  prefs share broker query Busy ops`;

export interface Host {
  readonly version: string;
  /** Commands that need more than HTTP. */
  readonly commands: readonly Command[];
}

/** Runs one command line, and gives its exit code. */
export async function runCli(args: readonly string[], io: Io, host: Host): Promise<number> {
  const program: Command = new Command('prefs')
    .description('Saved queries, dashboards and settings, from the command line.')
    .version(host.version)
    .option('--url <url>', `the service (default: PREFS_URL, or ${DEFAULT_URL})`)
    .option('--token <jwt>', 'your token (default: PREFS_TOKEN, which other users of the machine cannot see)')
    .option('--json', 'print JSON, for scripts')
    .addOption(destructive(new Option('-y, --yes', 'go ahead without asking')))
    .addHelpText('after', EXAMPLE)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => session.terminal.isJson || io.stderr.write(printableLines(text)),
    });
  const session: Session = new Session(io, () => program.opts<GlobalFlags>());
  for (const command of host.commands) program.addCommand(command.copyInheritedSettings(program).configureHelp({}));
  for (const add of COMMANDS) add(program, session);
  throwUsageErrors(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    // Help or the version was asked for.
    if (error instanceof CommanderError) return 0;
    if (isPreferencesError(error)) return reportRefusal(error, session.terminal);
    if (!(error instanceof CliError)) throw error;
    const { code, message: detail } = error;
    session.terminal.note(session.terminal.isJson ? JSON.stringify({ code, detail }) : `error: ${detail}`);
    return error.exitCode;
  }
}

function reportRefusal(error: PreferencesError, terminal: Terminal): number {
  const { code, message: detail, status, pointer, requestId, candidates, parameter, position, mayHaveApplied } = error;
  if (terminal.isJson) {
    terminal.note(
      JSON.stringify({ code, detail, status, pointer, requestId, candidates, parameter, position, mayHaveApplied }),
    );
    return exitCodeOf(error);
  }
  const facts = [code, pointer && `at ${pointer}`, status >= 500 && requestId && `request ${requestId}`];
  const advice = candidates
    ? `Several owners have one; add --owner with one of ${candidates.map(({ owner }) => owner).join(', ')}.`
    : detail;
  terminal.note(`error: ${advice} (${facts.filter(Boolean).join(', ')})`);
  if (mayHaveApplied) terminal.note('The write may or may not have happened; look before you repeat it.');
  return exitCodeOf(error);
}
