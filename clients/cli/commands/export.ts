import { randomUUID } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { withheldText } from '../../common/withheld.ts';
import { CliError, EXIT, messageOf } from '../base/failure.ts';
import type { Session } from '../base/session.ts';
import { counted } from '../base/text.ts';

interface ExportFlags {
  readonly user?: string;
  readonly allowPartial?: boolean;
}

/** The file is either as it was or complete, and only its owner can read it. */
async function writeWhole(file: string, pages: readonly string[]): Promise<void> {
  // A pipe or a device must not be replaced.
  if ((await stat(file).catch(() => undefined))?.isFile() === false) return writeFile(file, pages);
  const target = await realpath(file).catch(() => file);
  const draft = `${target}.${randomUUID().slice(0, 8)}.partial`;
  try {
    const handle = await open(draft, 'wx', 0o600);
    await writeFile(handle, pages)
      .then(() => handle.sync())
      .finally(() => handle.close());
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}

async function exportAll(session: Session, file: string, { user, allowPartial }: ExportFlags): Promise<void> {
  const { terminal, client } = session;
  if (file !== '-' && (await stat(file).catch(() => undefined))?.isFile()) await terminal.confirm(`Replace ${file}?`);
  const skipped: string[] = [];
  // Nothing is written before the last page has come, since a shell's redirection can't be undone.
  const pages: string[] = [];
  let exported = 0;
  let withheld = 0;
  const onWithheld = (count: number): void => {
    withheld += count;
  };
  for await (const page of client.exportPreferences({
    user,
    onWithheld,
    onSkipped: (error) => skipped.push(error.message),
  })) {
    exported += page.split('\n').length - 1;
    if (pages.push(page) > 1) terminal.progress(`Read ${counted(exported, 'preference')}…`);
  }
  const gaps = `${counted(skipped.length, 'object')} could not be exported. ${skipped.join(' ')}`;
  if (skipped.length > 0 && !allowPartial) {
    throw new CliError(
      'response-too-large',
      `${gaps} Nothing was written; --allow-partial writes the rest.`,
      EXIT.refused,
    );
  }
  if (file === '-') for (const page of pages) terminal.contents(page);
  else {
    await writeWhole(file, pages).catch((error: unknown) => {
      throw new CliError('bad-file', `${file} can't be written: ${messageOf(error)}.`);
    });
    terminal.result({ exported }, () => [`Exported ${counted(exported, 'preference')} to ${file}.`]);
  }
  const missing = [skipped.length > 0 && gaps, withheld > 0 && withheldText(withheld)].filter(Boolean);
  if (missing.length > 0) throw new CliError('partial', missing.join(' '), EXIT.partial);
}

export function addExportCommand(program: Command, session: Session): void {
  program
    .command('export')
    .description('save all your preferences as JSON Lines')
    .argument('[file]', 'where to; - is standard output', '-')
    .option('--user <user>', "another user's (super users)")
    .option('--allow-partial', "leave out an object that an older service can't export, rather than write nothing")
    .action((file: string, flags: ExportFlags) => exportAll(session, file, flags));
}
