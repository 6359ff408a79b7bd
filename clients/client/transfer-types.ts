export interface TransferOptions {
  /** @default 'shared' */
  scope?: 'shared' | 'all';
  dryRun?: boolean;
}

export interface Transfer {
  transferred: number;
  /** Whom the service took the names for, as `domain:name`. */
  from: string;
  to: string;
  /** Those whose names the heir had in use. */
  renamed: { object: string; id: string; type: string; name: string; newName: string }[];
  /** Those that stay, because they would pass a limit. */
  left: { object: string; id: string; type: string; name: string; code: string; detail: string }[];
  dryRun?: boolean;
  /** Set where only the start of each list fitted in the answer. */
  abridged?: boolean;
  finished: boolean;
}
