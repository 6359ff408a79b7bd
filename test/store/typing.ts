// Checked by the compiler. It is never run.
import { useSetting } from 'serverless-preferences/react';
import { createStore, type Snapshot, settingFrom } from 'serverless-preferences/store';
import * as v from 'valibot';
import { isExactly } from '../client/typing.ts';

const THEME = v.picklist(['light', 'dark']);
const RANGE = v.object({ from: v.pipe(v.string(), v.toDate()), size: v.optional(v.number(), 10) });

export function useChecks(snapshot: Snapshot): void {
  const [dark, setDark, { locked, loaded }] = useSetting('dark', false);
  isExactly<boolean>()(dark);
  isExactly<boolean[]>()([locked, loaded]);
  setDark(true);
  setDark((current) => !current);
  // @ts-expect-error It is a boolean.
  setDark('yes');
  // @ts-expect-error So is an updater's result.
  setDark(() => null);

  const [grid, setGrid] = useSetting('grid', { sort: 'name', size: 10 }, { object: undefined });
  isExactly<{ sort: string; size: number }>()(grid);
  // @ts-expect-error `set` takes the whole value.
  setGrid({ size: 20 });
  isExactly<string | null>()(useSetting<string | null>('project', null)[0]);

  const [theme, setTheme] = useSetting('theme', 'light', { schema: THEME });
  isExactly<'light' | 'dark'>()(theme);
  isExactly<'light' | 'dark'>()(useSetting<'light' | 'dark'>('theme', 'light', { schema: THEME })[0]);
  // @ts-expect-error The schema has no such theme.
  setTheme('blue');
  // @ts-expect-error Nor may `initial` be one.
  useSetting('theme', 'blue', { schema: THEME });

  const [range, setRange] = useSetting('range', { from: new Date(), size: 1 }, { schema: RANGE });
  isExactly<{ from: Date; size: number }>()(range);
  // @ts-expect-error That is the schema's input, not its output.
  setRange({ from: '2026-01-01', size: 1 });

  isExactly<string[]>()(useSetting('sort', ['name'], { version: 2, migrate: (old: string) => [old] })[0]);
  // @ts-expect-error A migration gives a value of today's shape.
  useSetting('sort', ['name'], { version: 2, migrate: (old: string) => old });

  const store = createStore({ url: '', token: null });
  store.setting('size', 14).subscribe((size) => isExactly<number>()(size));
  isExactly<Date>()(store.setting('range', range, { schema: RANGE }).get().value.from);
  isExactly<boolean>()(settingFrom(snapshot, 'dark', false).value);
}
