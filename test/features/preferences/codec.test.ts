import { deflateRawSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { includesText } from '../../../shared/features/preferences/codec.ts';

it('finds a text in a packed set wherever it lies across the end of an unpacked piece', async () => {
  for (let before = 256 * 1024 - 8; before <= 256 * 1024; before++) {
    const body = { deflated: deflateRawSync(`${'x'.repeat(before)}needle${'x'.repeat(100)}`) };
    expect([await includesText(body, 'needle'), await includesText(body, 'noodle')]).toEqual([true, false]);
  }
});
