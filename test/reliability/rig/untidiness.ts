import { DAY, MINUTE } from '../../support/api.ts';
import { inKey, isSameSet, isVoid, keyOf, liveObjects, ofKind, ROOT, unpacked } from './items.ts';
import { missingValues, unusedValues } from './values.ts';

// Items of a kind that is not named here are left alone.

export const HINT_KINDS = ['place', 'link', 'share', 'grantee', 'everyone', 'referrer', 'shared', 'edited', 'period'];
export const CONTENT_KINDS = ['object', 'set', 'defaults', 'history', 'value', 'forward'];

const AUDIENCES = { users: 'user', everyone: 'everyone', ownGroups: 'group', otherGroups: 'group' };
const POINTERS = { group: 'share', user: 'grantee', everyone: 'everyone' };

function hintsNeededBy(set) {
  const { associatedId, holder, itemKey, preferences } = set;
  const here = `${associatedId}#${inKey(holder)}`;
  const outward = preferences.flatMap(({ references }) => references).filter((target) => !isSameSet(target, set));
  const audiences = preferences.flatMap(({ visibilityList, grants = [] }) => [
    ...visibilityList.map((group) => ['group', group]),
    ...grants.map(({ kind, to }) => [AUDIENCES[kind], to]),
  ]);
  return [
    ...(itemKey.startsWith('set#') ? [`owner#${inKey(holder)} link#${associatedId}`] : []),
    ...audiences.flatMap(([kind, name]) => [
      `${associatedId} ${POINTERS[kind]}#${inKey(name)}#${inKey(holder)}`,
      `audience#${kind}#${inKey(name)} shared#${here}`,
    ]),
    ...preferences.flatMap(({ lastUpdatedBy: editor }) => (editor ? `editor#${inKey(editor)} edited#${here}` : [])),
    ...outward.map((target) => `${target.associatedId} referrer#${inKey(target.holder)}#${here}`),
  ];
}

function formatOf({ preferences }) {
  const isNew = ({ value, grants, lastUpdatedBy, inherited }) =>
    Array.isArray(value) || grants || lastUpdatedBy || inherited;
  return preferences.some(isNew) ? 2 : 1;
}

/** What is in the tables and should not be, and the reverse, once clean-up has had its chance. */
export function untidiness(items, now) {
  const found = [];
  const report = (what, list) => found.push(...list.map((key) => `${what}: ${key}`));
  const reportItems = (what, list, isWrong) => report(what, list.filter(isWrong).map(keyOf));
  const live = liveObjects(items);
  const sets = unpacked(items, 'set', 'defaults');
  const history = unpacked(items, 'history');

  reportItems('orphan', ofKind(items, ...CONTENT_KINDS), (item) => !live.has(item.associatedId ?? item.parentId));
  report('unfinished task', ofKind(items, 'task').map(keyOf));
  report('unsent event', ofKind(items, 'unsent', 'erasure').map(keyOf));
  reportItems('expired connection', ofKind(items, 'live'), ({ expiresAt }) => expiresAt < now - MINUTE);

  const places = [...live].filter((id) => id !== ROOT).map((id) => `${id} place`);
  const periods = ofKind(items, 'object', 'root')
    .filter(({ attributes }) => JSON.parse(attributes).statisticsReportingPeriod > 0)
    .map(({ id = ROOT }) => `statistics period#${id}`);
  const needed = new Set([...places, ...periods, ...sets.flatMap(hintsNeededBy)]);
  // With events on, a sweep that purges an object leaves its place to the next, for the path in late events.
  const isJustPurged = ({ purged, writtenAt }) => purged && writtenAt > now - 15 * MINUTE;
  const stored = new Set(
    ofKind(items, ...HINT_KINDS)
      .filter((hint) => !isJustPurged(hint))
      .map(keyOf),
  );
  report(
    'stale hint',
    [...stored].filter((key) => !needed.has(key)),
  );
  report(
    'missing hint',
    [...needed].filter((key) => !stored.has(key)),
  );
  reportItems(
    'spent claim',
    ofKind(items, 'reported'),
    (item) => !needed.has(keyOf(item).replace('reported', 'period')),
  );
  reportItems('spent forward', ofKind(items, 'forward'), ({ writtenAt }) => writtenAt < now - 3 * DAY);
  report('missing value', missingValues(items, now));
  report('unused value', unusedValues(items, now));

  const homes = new Map(sets.flatMap((set) => set.preferences.map(({ id }) => [id, set])));
  const isElsewhere = (item) => item.preferences.some(({ id }) => !isSameSet(homes.get(id) ?? item, item));
  reportItems('id in two sets', sets, isElsewhere);
  reportItems("version of another's preference", history, isElsewhere);
  reportItems('dangling reference', sets, ({ preferences }) => {
    const isThere = (target) => homes.has(target.id) && isSameSet(homes.get(target.id), target);
    const isAwaited = (target) => target.awaitedUntil > now && live.has(target.associatedId);
    return preferences.some(({ references }) => references.some((target) => !isThere(target) && !isAwaited(target)));
  });
  reportItems(
    'wrong valueId',
    history,
    ({ valueId, preferences: [{ value }] }) => valueId !== (Array.isArray(value) ? value[0] : undefined),
  );
  reportItems('version that names others', history, ({ holder, preferences: [one] }) => {
    return one.grants || one.lastUpdatedBy || one.references.some((target) => ![holder, ''].includes(target.holder));
  });
  reportItems('version without a size', history, ({ size }) => size === undefined);
  reportItems('void version', history, (version) => isVoid(version, sets, now));
  reportItems('spent set', sets, (set) => {
    const isOldAndEmpty = set.preferences.length === 0 && set.writtenAt < now - 2 * DAY;
    return isOldAndEmpty && !history.some((version) => isSameSet(set, version));
  });

  reportItems('wrong format', [...sets, ...history], (item) => item.format !== formatOf(item));
  reportItems('wrong format', ofKind(items, 'value'), ({ format }) => format !== 2);
  reportItems('wrong format', ofKind(items, 'object', 'forward', ...HINT_KINDS), ({ format }) => format !== 1);
  return found;
}
