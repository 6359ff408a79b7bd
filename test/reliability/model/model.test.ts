import { expect, it } from 'vitest';
import { Model } from './model.ts';

it('lets a transferred preference lose its reference to a deleted one, and no other', () => {
  const model = new Model();
  const references = [{ id: 'deleted' }, { id: 'live' }];
  const board = { id: 'board', holder: 'dev:alice', grants: [], references };
  const staying = { id: 'live', holder: 'dev:alice', grants: [], references: [{ id: 'deleted' }] };
  model.preferences.push(board, staying);
  model.handOver(board, 'dev:bob', 'name');
  expect(model.preferences.map((one) => one.references)).toEqual([
    [{ id: 'deleted', loose: true }, { id: 'live' }],
    [{ id: 'deleted' }],
  ]);
});
