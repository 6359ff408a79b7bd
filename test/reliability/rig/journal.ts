import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';

const LONG = 3000;

function readable(key, value) {
  const raw = this[key];
  if (raw instanceof Error) return raw.name;
  // A large value is cut into parts after it is compressed, so only a set's bytes can be unpacked alone.
  const isSet = key === 'deflated' && !this.itemKey?.startsWith('value#');
  if (raw instanceof Uint8Array) return isSet ? inflateRawSync(raw).toString().slice(0, LONG) : raw.length;
  return typeof value === 'string' ? value.slice(0, LONG) : value;
}

/** What happened in one trial, in order. A rare race may never recur, so it has to be understood from one failure. */
export class Journal {
  entries = [];

  note(entry) {
    this.entries.push(entry);
  }

  /** Noted when it ends, which is when it took effect. `by` is the function that calls. */
  noting(by, { command, input }, send) {
    return async (sent = input) => {
      try {
        const output = await send(sent);
        this.note({ by, command, input: sent, output });
        return output;
      } catch (error) {
        this.note({ by, command, input: sent, error });
        throw error;
      }
    };
  }

  /** One JSON line for each entry. Returns the file's path. */
  save(name) {
    const file = join(mkdtempSync(join(tmpdir(), 'soak-')), `${name}.ndjson`);
    writeFileSync(file, this.entries.map((entry) => `${JSON.stringify(entry, readable)}\n`).join(''));
    return file;
  }
}
