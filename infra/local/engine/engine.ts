import type { Server } from 'node:http';
import type { AttributeValue } from 'aws-lambda';
import dynalite from 'dynalite';
import internals, { type Store } from 'dynalite/db/index.js';
import { closeServer, listenOnLoopback } from '../base/loopback.ts';
import { codeOf, StartError } from '../base/start-error.ts';
import { guardDoor } from './engine-door.ts';

export type Image = Record<string, AttributeValue>;

export interface Engine {
  readonly endpoint: string;
  /** Reports each write to a table once it can be read, in order for each item. dynalite has no Streams. */
  watch(tableName: string, onWrite: (before: Image | undefined, after: Image | undefined) => void): void;
  stop(): Promise<void>;
}

/** Starts dynalite on a free loopback port, on disk in `folder` or else in memory. */
export async function startEngine(folder?: string): Promise<Engine> {
  const { server, store } = createServer(folder);
  try {
    await store.db.open();
  } catch (error) {
    const code = codeOf(error);
    const why = code === 'LEVEL_LOCKED' ? 'is in use by another instance' : `can't be opened (${code})`;
    throw new StartError(`The data folder ${folder} ${why}; choose another with --data.`);
  }
  closeIterators(store);
  const shutDoor = guardDoor(server);
  return {
    endpoint: await listenOnLoopback(server, 0),
    watch: (tableName, onWrite) => watch(store, tableName, onWrite),
    stop: () => shutDoor().then(() => closeServer(server)),
  };
}

/** dynalite keeps its store to itself, so it is caught as it is made. */
function createServer(path: string | undefined): { server: Server; store: Store } {
  const { create } = internals;
  let store: Store | undefined;
  internals.create = (options) => {
    store = create(options);
    return store;
  };
  try {
    const server = dynalite({ path, createTableMs: 0, deleteTableMs: 0 });
    if (!store) throw new Error('This version of dynalite makes its store in an unknown way');
    return { server, store };
  } finally {
    internals.create = create;
  }
}

/** dynalite ends a query by its iterator's `return`, which Level's lack. Each would stay open, and in memory, for good. */
function closeIterators({ db }: Store): void {
  const values = db.values.bind(db);
  db.values = (options) => {
    const iterator = values(options);
    return Object.assign(iterator, { return: () => iterator.close() });
  };
}

/** dynalite calls `put` and `del` while it holds the item's lock, so the old image read here is the one replaced. */
function watch(store: Store, tableName: string, onWrite: Parameters<Engine['watch']>[1]): void {
  const items = store.getItemDb(tableName);
  const { put, del } = items;
  const write: (key: string, after: Image | undefined, done: (error?: Error | null) => void) => void = (
    key,
    after,
    done,
  ) =>
    items.get(key, (_notFound, before) => {
      const written = (error?: Error | null): void => {
        if (!error && (before || after)) onWrite(before, after);
        done(error);
      };
      if (after) put(key, after, written);
      else del(key, written);
    });
  items.put = write;
  items.del = (key, done) => write(key, undefined, done);
}
