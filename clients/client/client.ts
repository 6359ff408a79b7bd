import { isPreferencesError, type PreferencesError } from './errors.ts';
import { stringifyJson } from './json.ts';
import { ObjectHandle } from './object-handle.ts';
import { allOf, nextPosition, pagesOf } from './paging.ts';
import { joinPath, segment, splitPath } from './paths.ts';
import type { Transfer, TransferOptions } from './transfer-types.ts';
import { type ClientOptions, Transport } from './transport.ts';
import type { AppObject, Caller, Erasure, ImportOptions, ImportReport, Page, PageOptions } from './types.ts';
import { EVERYTHING } from './write-order.ts';

export interface ExportOptions {
  /** For super users: whose preferences. */
  user?: string;
  /** Lets the export go on past an object that an older service can't fit in a page. Without it, that is thrown. */
  onSkipped?: (error: PreferencesError) => void;
  /** Called for each page that leaves out preferences which an editor changed last, on objects that don't admit you. */
  onWithheld?: (count: number) => void;
}

/** `Types` maps your own preference types to their values: `createClient<{ 'X-layout': { columns: number } }>(…)`. */
export function createClient<Types = Record<never, never>>(options: ClientOptions): PreferencesClient<Types> {
  return new PreferencesClient(new Transport(options));
}

export class PreferencesClient<Types = Record<never, never>> {
  private rootPath?: string;

  /** `transport` is for the store of this package, and no part of the interface that releases keep. */
  constructor(readonly transport: Transport) {}

  /** Who the token names, and the service's model and types. */
  me(): Promise<Caller> {
    return this.transport.get('');
  }

  /** With one name for each level below the root: `object('broker')`, `object('queue', 'node1', 'host1', 'orders')`. */
  object(category: string, ...names: string[]): ObjectHandle<Types> {
    return new ObjectHandle(this.transport, joinPath(segment(category), ...names));
  }

  /** By an object's `path`, which is percent-encoded. */
  objectAt(path: string): ObjectHandle<Types> {
    return this.object(...splitPath(path));
  }

  /** The objects of a category under one parent: `listObjects('queue', ['node1', 'host1'])`. */
  async listObjects(category: string, parentNames: readonly string[] = []): Promise<AppObject[]> {
    return allOf(this.objectPages(category, parentNames));
  }

  objectPages(
    category: string,
    parentNames: readonly string[] = [],
    options?: PageOptions,
  ): AsyncGenerator<Page<AppObject>> {
    return pagesOf(this.transport, joinPath(segment(category), ...parentNames), { limit: options?.pageSize });
  }

  /** All your preferences as pages of JSON Lines. Each page fits in one `importPreferences`. */
  async *exportPreferences({ user, onSkipped, onWithheld }: ExportOptions = {}): AsyncGenerator<string> {
    const path = await this.onRoot('exportPreferences');
    let next: string | undefined;
    do {
      const after = next;
      const advance = (headers: Headers): void => {
        next = nextPosition(headers, after);
      };
      try {
        const answer = await this.transport.send({
          method: 'GET',
          path,
          parameters: { user, after },
          onRefusal: advance,
        });
        advance(answer.headers);
        const withheld = Number(answer.headers.get('X-Withheld-Count'));
        if (withheld > 0) onWithheld?.(withheld);
        yield answer.text;
      } catch (error) {
        if (!onSkipped || !isPreferencesError(error, 'response-too-large')) throw error;
        onSkipped(error);
      }
    } while (next !== undefined);
  }

  /** One request: up to 4 MB and 10,000 lines. A line that fails is reported, not thrown. */
  async importPreferences(
    lines: string,
    { onConflict, dryRun, user, grants }: ImportOptions = {},
  ): Promise<ImportReport> {
    const send = async (): Promise<ImportReport> =>
      this.transport.json({
        method: 'POST',
        path: await this.onRoot('importPreferences'),
        parameters: { onConflict, dryRun, user, grants },
        body: lines,
        contentType: 'application/x-ndjson',
        effect: dryRun ? 'none' : undefined,
      });
    return dryRun ? send() : this.transport.inTurn(EVERYTHING, send);
  }

  /** For super users. Where `finished` is false, the rest goes on in the background. */
  eraseUser(user: string, { dryRun }: { dryRun?: boolean } = {}): Promise<Erasure> {
    return this.begin('deletePreferences', { user }, dryRun);
  }

  /** For super users: hands over what `from` has shared, or all. Where `finished` is false, the rest goes on in the background. */
  transferPreferences(from: string, to: string, { scope, dryRun }: TransferOptions = {}): Promise<Transfer> {
    return this.begin('transferPreferences', { from, to, scope }, dryRun);
  }

  /** A client whose requests all end when `signal` aborts. */
  withSignal(signal: AbortSignal): PreferencesClient<Types> {
    return new PreferencesClient(this.transport.withSignal(signal));
  }

  /** Work that is safe to repeat, and that may outlast its request. */
  private begin<Report>(resource: string, input: object, dryRun?: boolean): Promise<Report & { finished: boolean }> {
    const send = async (): Promise<Report & { finished: boolean }> => {
      // In the body, where a service that has no dry run refuses it rather than go ahead.
      const [path, body] = [await this.onRoot(resource), stringifyJson({ ...input, dryRun: dryRun || undefined })];
      const answer = await this.transport.send({ method: 'POST', path, body, effect: dryRun ? 'none' : 'repeatable' });
      return { ...answer.json<Report>(), finished: answer.status === 200 };
    };
    return dryRun ? send() : this.transport.inTurn(EVERYTHING, send);
  }

  private async onRoot(resource: string): Promise<string> {
    this.rootPath ??= segment(Object.keys((await this.me()).model)[0] ?? '');
    return `${this.rootPath}/${resource}`;
  }
}
