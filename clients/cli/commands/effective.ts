import type { Command } from 'commander';
import type { EffectivePreference, Summary } from '../../client/index.ts';
import type { Session } from '../base/session.ts';
import { repeated } from '../base/usage.ts';
import { type SummaryFlags, summaryOption } from './sets.ts';
import { detailLines, valueCell } from './shown.ts';

interface EffectiveFlags extends SummaryFlags {
  readonly user?: string;
  readonly group?: readonly string[];
}

type Effective = EffectivePreference<unknown> | Summary<EffectivePreference<unknown>>;

export function sourcesText({ sources }: Pick<Effective, 'sources'>): string {
  return sources.map(({ kind, group, object }) => `${kind}${group ? ` for ${group}` : ''} on ${object}`).join(', ');
}

export async function showEffective(
  session: Session,
  [path, type, name]: [string, string?, string?],
  { user, group: groups, summary }: EffectiveFlags,
): Promise<void> {
  const { terminal } = session;
  const { effective } = await session.object(path);
  const reader = summary ? effective.summaries() : effective;
  if (type === undefined || name === undefined) {
    const all = await reader.list(type, { user, groups });
    if (all.length === 0) await session.checkType(type);
    return terminal.table<Effective>(
      all,
      {
        TYPE: (one) => one.type,
        NAME: (one) => one.name,
        [summary ? 'SIZE' : 'VALUE']: valueCell,
        SOURCES: sourcesText,
      },
      (one) => [one.type, one.name],
    );
  }
  const found = await reader.get(type, name, { user, groups });
  if (!found) return session.noSuchPreference(type, name);
  terminal.result(found, () => detailLines([['Sources', sourcesText(found)]], found));
}

export function addEffectiveCommand(program: Command, session: Session): void {
  program
    .command('effective')
    .description("show your values, or another user's, merged over the defaults")
    .arguments('<object> [type] [name]')
    .option('--user <user>', "this user's (the type's readers, and super users)")
    .option('--group <group>', 'a group whose defaults apply to that user; repeat it for more', repeated)
    .addOption(summaryOption())
    .action((path: string, type: string | undefined, name: string | undefined, flags: EffectiveFlags) =>
      showEffective(session, [path, type, name], flags),
    );
}
