import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll } from 'vitest';
import { ROOT } from '../package/examples.ts';
import { PATIENT_NODE } from '../support/patience.ts';

/** Starts an example by its script, on a free port, for one file's tests. */
export function useExample(script) {
  const example = {};
  let stop;
  beforeAll(async () => {
    const child = spawn(process.execPath, [...PATIENT_NODE, script], {
      cwd: ROOT,
      env: { ...process.env, PORT: '0' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const closed = once(child, 'close');
    stop = () => child.kill() && closed;
    for await (const line of createInterface(child.stdout)) {
      example.url = /running at (\S+)/.exec(line)?.[1];
      if (example.url) return;
    }
    throw new Error('The example ended before it was ready');
  }, 900_000);
  afterAll(() => stop?.());
  return example;
}
