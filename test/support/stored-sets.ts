import { randomUUID } from 'node:crypto';
import { GetCommand, PutCommand } from '@aws-sdk/lib-dynamodb';
import { encodePreferences } from '../../shared/features/preferences/codec.ts';
import { sortByName } from '../../shared/features/preferences/preference.ts';
import { decodeSet, setKey } from '../../shared/features/preferences/sets.ts';
import { keyAttributes } from '../../shared/platform/store/item.ts';

/**
 * Adds private preferences to a stored set without regard to any limit, as an earlier release or a transfer may have.
 * Each of `added` has a name, and whatever else differs from an empty preference.
 */
export async function addPastLimits({ dynamodb, tables }, address, added) {
  const TableName = tables.preferences;
  const input = { TableName, Key: keyAttributes(setKey(address)), ConsistentRead: true };
  const { Item } = await dynamodb.send(new GetCommand(input));
  const stored = decodeSet(Item).preferences;
  const empty = { ...stored[0], type: 'X-filler', description: '', visibilityList: [], references: [], value: '{}' };
  const filler = added.map((fields) => ({ ...empty, grants: undefined, id: randomUUID(), ...fields }));
  const { body, format } = encodePreferences(sortByName([...stored, ...filler]));
  const { plain: _plain, deflated: _deflated, ...rest } = Item;
  await dynamodb.send(new PutCommand({ TableName, Item: { ...rest, ...body, format } }));
}
