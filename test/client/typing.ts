// Checked by the compiler, against the source and against the installed package. It is never run.
import { createClient, isPreferencesError, type JsonObject } from 'serverless-preferences/client';

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? never : unknown) : never;
export declare function isExactly<Expected>(): <Actual>(value: Actual & Same<Actual, Expected>) => void;

interface Layout {
  columns: number;
}

export async function check(url: string): Promise<void> {
  const { preferences, visible, effective, shared, all } = createClient<{ 'X-layout': Layout }>({
    url,
    token: '',
  }).object('app');
  isExactly<string | undefined>()((await preferences.get('timezone', 'n'))?.value.timeZone);
  isExactly<Layout[]>()((await visible.list('X-layout')).map(({ value }) => value));
  isExactly<JsonObject[]>()((await effective.list('X-other')).map(({ value }) => value));
  const layout = await preferences.update('X-layout', 'n', ({ value }) => ({ value: { columns: value.columns + 1 } }));
  isExactly<Layout>()((await preferences.clone(layout)).value);
  await preferences.replaceAll({ 'X-layout': [layout], query: [{ name: 'n', value: { where: 'a' } }] });
  await preferences.patch('query', 'n', { value: { where: null } });
  isExactly<number[]>()((await all.summaries().list('X-layout')).map(({ size }) => size));
  isExactly<string | undefined>()((await all.getById(layout.id))?.object);
  const edited = await shared.update<'X-layout'>(layout.id, ({ value }) => ({ value: { columns: value.columns + 1 } }));
  isExactly<Layout>()(edited.value);

  // @ts-expect-error A summary has no value.
  (await preferences.summaries().get('X-layout', 'n'))?.value;
  // @ts-expect-error Only its owner shares it.
  await shared.patch(layout.id, { visibilityList: [] });
  // @ts-expect-error A value must be of its type.
  await preferences.put('X-layout', 'n', { value: { columns: 'two' } });
  // @ts-expect-error So must each in a map.
  await preferences.save({ timezone: [{ name: 'n', value: {} }] });
  // @ts-expect-error A misspelt field would leave it private.
  await preferences.put('query', 'n', { value: {}, visibiltyList: ['ops'] });
  // @ts-expect-error What is shared with you can't be written.
  await visible.put('query', 'n', { value: {} });
  // @ts-expect-error There is no such code.
  isPreferencesError(undefined, 'not-found');
}
