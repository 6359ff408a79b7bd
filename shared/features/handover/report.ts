import type { Model } from '../../platform/config/model.ts';
import { fitsResponse } from '../../platform/http/paging.ts';
import type { Chain } from '../objects/object.ts';
import type { Preference } from '../preferences/preference.ts';
import type { Outcome } from './object.ts';

const ABRIDGED_LENGTH = 100;

/** Collects the response to a transfer. */
export class TransferReport {
  private transferred = 0;
  private readonly renamed: object[] = [];
  private readonly left: object[] = [];
  private readonly editable: object[] = [];
  private readonly restricted = new Set<string>();

  constructor(private readonly model: Model) {}

  addOutcome(chain: Chain, { arrived, refused }: Outcome): void {
    this.transferred += arrived.length;
    for (const { preference, name } of arrived) {
      if (name !== preference.name) this.renamed.push({ ...this.identify(chain, preference), newName: name });
    }
    for (const { preference, problem } of refused) {
      this.left.push({ ...this.identify(chain, preference), code: problem.code, detail: problem.message });
    }
    // Only the heir's own token could tell whether an access list admits them.
    const hasAccessList = chain.some(({ accessList }) => accessList.length > 0);
    if (hasAccessList && arrived.length > 0) this.restricted.add(this.model.pathOf(chain));
  }

  addPrivateTarget(chain: Chain, preference: Preference): void {
    const detail = 'It is private, but a transferred preference refers to it; share it first, or use the scope "all".';
    this.left.push({ ...this.identify(chain, preference), code: 'not-shared', detail });
  }

  addEditable(chain: Chain, owner: string, preference: Preference): void {
    this.editable.push({ ...this.identify(chain, preference), owner });
  }

  /** A list that is empty is left out, unless every release has had it. */
  render(about: object, isWhole: boolean): string {
    const body = (most?: number): string =>
      JSON.stringify({
        transferred: this.transferred,
        ...about,
        renamed: this.renamed.slice(0, most),
        left: this.left.slice(0, most),
        ...(this.restricted.size > 0 && { restrictedObjects: [...this.restricted].sort().slice(0, most) }),
        ...(this.editable.length > 0 && { editGrants: this.editable.slice(0, most) }),
        abridged: most !== undefined || !isWhole || undefined,
      });
    const whole = body();
    return fitsResponse(whole) ? whole : body(ABRIDGED_LENGTH);
  }

  private identify(chain: Chain, { id, type, name }: Preference): object {
    return { object: this.model.pathOf(chain), id, type, name };
  }
}
