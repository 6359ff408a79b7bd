import { ADMIN, ALICE, gets } from './cast.ts';

export const isIn = (openapi) => 'SettingValue' in openapi.components.schemas;

export async function store({ send }) {
  await send(ADMIN, 'PUT', 'broker/defaultpreferences/setting/dark', { value: { value: false, locked: true } });
  await send(ALICE, 'PUT', 'broker/preferences/setting/dark', { value: { value: true } });
  await send(ALICE, 'PUT', 'broker/preferences/setting/grid', { value: { value: { sort: null }, version: 2 } });
}

export const reads = () => gets(ALICE, 'broker/preferences/setting', 'broker/effectivepreferences/setting');
