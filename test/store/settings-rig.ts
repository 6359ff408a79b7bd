import { expect } from 'vitest';
import { ok } from '../support/api.ts';
import { newUser, openTab, until } from './rig.ts';

/** A new user with a setting whose name no other test has, and a new group for its defaults. */
export async function userWithSetting(api, stored = undefined) {
  const [name, group] = [crypto.randomUUID(), crypto.randomUUID()];
  const user = await newUser(api, [group]);
  const path = (object = 'broker') => `${object}/preferences/setting/${name}`;
  const save = async (value, object) => ok(await user.put(path(object), { value }));
  if (stored) await save(stored);

  /** A page that subscribes to the setting. Options other than the setting's go to the store. */
  function open(initial, { object, schema, version, migrate, ...options } = {}) {
    const conflicts = [];
    const tab = openTab(api, user.token, { onConflict: (conflict) => conflicts.push(conflict), ...options });
    const setting = tab.store.setting(name, initial, { schema, version, migrate, ...(object && { object }) });
    const shown = [];
    setting.subscribe((value) => shown.push(value));
    return { ...tab, ...setting, conflicts, shown, flush: tab.store.flush, value: () => setting.get().value };
  }

  return {
    ...user,
    settingName: name,
    save,
    open,
    stored: async (object) => (await user.get(path(object))).body.value,
    setDefault: async (value, object = 'broker') =>
      ok(await api.admin.put(`${object}/defaultpreferences/setting/${name}?group=${group}`, { value })),
    /** The same as `open`, once the service has answered. */
    async load(initial, options) {
      const page = open(initial, options);
      await until(() => page.network.requests[0]?.response !== undefined && page.get().loaded).toBe(true);
      await page.store.refresh();
      return page;
    },
  };
}

/** Makes a change that stays unsent until the page next flushes. All that follows is later by the service's clock. */
export async function changeOffline(page, change) {
  page.network.isOnline = false;
  change();
  await expect(page.flush()).rejects.toMatchObject({ code: 'network' });
  await nextMoment();
}

export async function flushOnline(page) {
  page.network.isOnline = true;
  await page.flush();
}

/** Long enough that the page's idea of the service's clock can tell before from after. */
export const nextMoment = () => new Promise((resolve) => setTimeout(resolve, 30));

/** The next visit of a page that closed with its changes unsent. It does not open the setting. */
export async function flushOnNextVisit(api, user, page, storage) {
  page.store.close();
  const conflicts = [];
  await openTab(api, user.token, { storage, onConflict: (conflict) => conflicts.push(conflict) }).store.flush();
  return conflicts;
}
