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
  /** Those that stay: they would pass a limit, or are private (`not-shared`) though a transferred one refers to them. */
  left: { object: string; id: string; type: string; name: string; code: string; detail: string }[];
  /** The paths of objects with an access list, which may shut the new owner out. */
  restrictedObjects?: string[];
  /** With the scope `all`: others' preferences that `from` may edit. That right is not transferred. */
  editGrants?: { object: string; id: string; type: string; name: string; owner: string }[];
  /** Nothing was stored for `to` before, so the name may be mistyped. */
  toIsUnknown?: boolean;
  dryRun?: boolean;
  /** Set where a list is cut short. */
  abridged?: boolean;
  finished: boolean;
}
