import { constants, isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { JsonText } from '../../client/json.ts';
import { JsonSyntaxError, strictJson } from '../../common/edited-json.ts';
import { type Field, unwrapped } from './envelope.ts';
import { CliError, messageOf } from './failure.ts';
import type { Io, Terminal } from './terminal.ts';

const MARKS: readonly (readonly [hex: string, encoding: string])[] = [
  ['fffe0000', 'UTF-32'],
  ['0000feff', 'UTF-32'],
  ['fffe', 'UTF-16LE'],
  ['feff', 'UTF-16BE'],
];

const nameOf = (file: string): string => (file === '-' ? 'Standard input' : file);

const fileIn = (argument: string): string | undefined => (argument === '-' ? argument : /^@(.+)/s.exec(argument)?.[1]);

/** A file's text, or with `-` standard input's: UTF-8, or UTF-16 with a byte-order mark. */
export async function readText(file: string, { stdin }: Io): Promise<string> {
  const bytes = await (file === '-' ? buffer(stdin) : readFile(file)).catch((error: unknown) => {
    throw new CliError('bad-file', `${nameOf(file)} can't be read: ${messageOf(error)}.`);
  });
  if (bytes.length > constants.MAX_STRING_LENGTH)
    throw new CliError('bad-file', `${nameOf(file)} is over 500 MB; split it.`);
  const undecodable = (why: string): CliError =>
    new CliError('bad-encoding', `${nameOf(file)} ${why}; save it as UTF-8.`);
  const encoding = MARKS.find(([hex]) => bytes.toString('hex', 0, 4).startsWith(hex))?.[1] ?? 'UTF-8';
  if (encoding === 'UTF-32') throw undecodable('is UTF-32');
  if (encoding === 'UTF-8' && bytes.subarray(0, 2).includes(0))
    throw undecodable('looks like UTF-16 without a byte-order mark');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw undecodable(`is not valid ${encoding}${encoding === 'UTF-8' ? ` on line ${firstBadLine(bytes)}` : ''}`);
  }
}

const splitLines = (text: string): string[] => text.split(/\r\n|\n|\r/);

function firstBadLine(bytes: Buffer): number {
  return splitLines(bytes.toString('latin1')).findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1;
}

function objectIn(text: string, source: string, advice: string): JsonText {
  const notAnObject = (more: string): CliError =>
    new CliError('bad-json', `${source} must be a JSON object such as {"a": 1}${more}.`);
  try {
    const json = strictJson(text).trim();
    if (json.startsWith('{')) return new JsonText(json);
    throw notAnObject(json.startsWith('[') ? ', but is a list' : advice);
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    throw text.includes('{') ? new CliError('bad-json', `${source} ${error.message}`) : notAnObject(advice);
  }
}

/**
 * A JSON object from an argument: the text itself, `@file`, or `-` for standard input. It is sent as written, but for
 * comments and trailing commas. Of a whole preference or object only `field` is taken, if that is given.
 */
export async function readJsonArgument(argument: string, terminal: Terminal, field?: Field): Promise<JsonText> {
  const file = fileIn(argument);
  const source = file === undefined ? 'The argument' : nameOf(file);
  const json =
    file === undefined
      ? objectIn(argument, source, ', or @FILE, or - for standard input')
      : objectIn(await readText(file, terminal.io), source, '');
  const inner = field && unwrapped(json, field);
  if (inner && !terminal.isJson) {
    const whole = field === 'value' ? 'preference' : 'object';
    terminal.note(`${source} is a whole ${whole}, so only its "${field}" is taken; --as-is takes all of it.`);
  }
  return inner ?? json;
}

/** Any JSON from an argument, `@file` or `-`. An argument that is not JSON, and can't have been meant to be, is text. */
export async function readValueArgument(argument: string, terminal: Terminal): Promise<JsonText> {
  const file = fileIn(argument);
  const text = file === undefined ? argument : await readText(file, terminal.io);
  try {
    return new JsonText(strictJson(text).trim());
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    if (file !== undefined) throw new CliError('bad-json', `${nameOf(file)} ${error.message}`);
    if (/^\s*(true|false|null)\s*$/i.test(text)) {
      throw new CliError('bad-json', `Write ${text.trim().toLowerCase()} in lower case, or in double quotes for text.`);
    }
    if (/^\s*[[{"'“]/.test(text)) throw new CliError('bad-json', `The argument ${error.message}`);
    return new JsonText(JSON.stringify(text));
  }
}
