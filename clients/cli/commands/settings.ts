import { type Command, InvalidArgumentError, Option } from 'commander';
import { type EffectivePreference, type JsonObject, type ObjectHandle, stringifyJson } from '../../client/index.ts';
import { JsonText } from '../../client/json.ts';
import { CliError, EXIT } from '../base/failure.ts';
import { readValueArgument } from '../base/input.ts';
import type { AnyTypes, Session } from '../base/session.ts';
import { shorten } from '../base/text.ts';
import { destructive } from '../base/usage.ts';
import { sourcesText } from './effective.ts';
import { type SetFlags, setOf, withSetOptions } from './sets.ts';

interface SettingFlags extends SetFlags {
  readonly object?: string;
  readonly lock?: boolean;
  readonly valueVersion?: number;
}

/** A default, or an effective value. */
type Shown = Pick<EffectivePreference<AnyTypes[string]>, 'name' | 'value'> &
  Partial<Pick<EffectivePreference, 'sources'>>;

const storedOf = ({ value }: Pick<Shown, 'value'>): JsonObject => (value instanceof JsonText ? {} : value);
const valueText = (setting: Shown): string => shorten(stringifyJson(storedOf(setting).value), 60);
const isLocked = (setting: Shown): boolean => storedOf(setting).locked === true;

async function objectOf(session: Session, { object }: SettingFlags): Promise<ObjectHandle<AnyTypes>> {
  const { settings } = await session.me();
  if (settings) return session.objectOrRoot(object);
  const detail =
    settings === undefined
      ? 'This version of the service has no settings; upgrade the service.'
      : 'The configuration defines its own type "setting"; use "prefs get" and "prefs set" for it.';
  throw new CliError('not-enabled', detail, EXIT.refused);
}

async function list(session: Session, flags: SettingFlags): Promise<void> {
  const object = await objectOf(session, flags);
  const all = await (flags.defaults ? object.defaults(flags.group) : object.effective).list('setting');
  session.terminal.table<Shown>(
    all,
    {
      NAME: ({ name }) => name,
      VALUE: valueText,
      LOCKED: (setting) => (isLocked(setting) ? 'yes' : ''),
      ...(!flags.defaults && { FROM: ({ sources = [] }) => sourcesText({ sources }) }),
    },
    ({ name }) => [name],
  );
}

async function get(session: Session, name: string, flags: SettingFlags): Promise<void> {
  const object = await objectOf(session, flags);
  const found = await (flags.defaults ? object.defaults(flags.group) : object.effective).get('setting', name);
  if (!found) return session.noSuchPreference('setting', name);
  const { value } = storedOf(found);
  session.terminal.result(value, () => stringifyJson(value, 2).split('\n'));
}

/** Replaces some of a stored setting's fields. An undefined one is removed. */
async function change(session: Session, name: string, fields: object, flags: SettingFlags): Promise<void> {
  const object = await objectOf(session, flags);
  const withFields = (current: Pick<Shown, 'value'>): Pick<Shown, 'value'> => ({
    value: new JsonText(stringifyJson({ ...storedOf(current), ...fields })),
  });
  const initial = 'value' in fields ? {} : undefined;
  const saved = await setOf(object, flags).update('setting', name, withFields, { initial });
  const whose = flags.defaults ? `The default of "${name}" for ${flags.group ?? 'everyone'}` : `Your setting "${name}"`;
  session.terminal.result(saved, () => [`${whose} is ${valueText(saved)}${isLocked(saved) ? ', and is locked' : ''}.`]);
}

async function set(session: Session, name: string, given: string, flags: SettingFlags): Promise<void> {
  const { lock, valueVersion } = flags;
  const value = await readValueArgument(given, session.terminal);
  const fields = { value, ...(lock && { locked: true }), ...(valueVersion !== undefined && { version: valueVersion }) };
  await change(session, name, fields, flags);
  if (flags.defaults || session.terminal.isJson || !(await session.me()).groups) return;
  const effective = await (await objectOf(session, flags)).effective.get('setting', name);
  if (effective && isLocked(effective))
    session.terminal.note(`It is locked at ${valueText(effective)}, which applies until that is lifted.`);
}

async function reset(session: Session, name: string, flags: SettingFlags): Promise<void> {
  const stored = setOf(await objectOf(session, flags), flags);
  // A user's own value stays in the history.
  if (flags.defaults) await session.terminal.confirm(`Delete the default of "${name}", for good?`);
  const deleted = await stored.delete('setting', name);
  session.terminal.result({ deleted }, () => [
    deleted > 0 ? `Removed the value of "${name}".` : `"${name}" had no value here.`,
  ]);
}

function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, at least 0.');
}

export function addSettingsCommands(program: Command, session: Session): void {
  const settings = program.command('settings').description('the values that useSetting stores, and their defaults');
  const command = (name: string, description: string): Command =>
    settings.command(name).description(description).option('--object <object>', 'on this object (default: the root)');

  withSetOptions(command('list', 'show the settings that apply to you, or the defaults')).action(
    (flags: SettingFlags) => list(session, flags),
  );

  withSetOptions(command('get', "print one setting's value as JSON"))
    .argument('<name>')
    .action((name: string, flags: SettingFlags) => get(session, name, flags));

  withSetOptions(command('set', 'save a whole value; its version and its lock stay'))
    .argument('<name>')
    .argument('<value>', 'JSON, plain text, @FILE, or - for standard input')
    .addOption(
      new Option('--lock', "save a default, and make it win over users' own values").implies({ defaults: true }),
    )
    .option('--value-version <number>', "the version of the value's shape, as the application counts", wholeNumber)
    .action((name: string, value: string, flags: SettingFlags) => set(session, name, value, flags));

  const locking = [
    ['lock', "make a default win over users' own values (object admins)", true],
    ['unlock', "let users' own values apply again (object admins)", undefined],
  ] as const;
  for (const [verb, description, locked] of locking) {
    command(verb, description)
      .argument('<name>')
      .option('--group <group>', "this group's default, in place of everyone's")
      .action((name: string, flags: SettingFlags) => change(session, name, { locked }, { ...flags, defaults: true }));
  }

  withSetOptions(destructive(command('reset', 'remove your own value, or a default')))
    .argument('<name>')
    .action((name: string, flags: SettingFlags) => reset(session, name, flags));
}
