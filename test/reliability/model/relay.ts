import assert from 'node:assert/strict';
import { ok } from '../../support/api.ts';
import { noise } from '../../support/noise.ts';
import { unpacked } from '../rig/items.ts';
import { kindOf } from '../rig/tables.ts';
import { fillToLimit } from './fill.ts';
import { Ledger } from './ledger.ts';

const OBJECTS = ['broker', 'port/a', 'port/b', 'port/c', 'port/full'];
const FULL = 'port/full';
const BOB_EDITS = { user: 'bob', access: 'edit' };

/** Two owners pass the same preferences back and forth, while others write them, lose access to them and are erased. */
export class Relay {
  ledger = new Ledger();
  documents = [];
  /** The last transfer went from the first to the second, or will. */
  owners = ['alice', 'carol'];
  guests = 0;
  writesByName = 0;

  /** With a `limit`, both owners' sets on one object are at it. */
  constructor(trials, limit) {
    const { api } = trials;
    Object.assign(this, { trials, limit, hasGrants: api.config.sharing.edit === true });
    this.clients = Object.fromEntries(this.owners.map((name) => [name, api.as(name, ['ops', 'guests'])]));
    [this.bob, this.dave] = [api.as('bob', ['ops']), api.as('dave', ['guests'])];
  }

  async prepare() {
    const { alice, carol } = this.clients;
    for (const object of OBJECTS.slice(1)) await this.trials.api.register(object);
    for (const [index, object] of [...OBJECTS, ...OBJECTS].entries()) {
      const url = `${object}/preferences/X-doc/d${index}`;
      const target = this.documents.at(-1);
      const references = target ? { previous: { id: target.id, associatedId: target.associatedId } } : {};
      const value = index % 3 === 0 ? { bulk: noise(16_000, index) } : {};
      // One of the two ways to let dave read it.
      const usesGrant = this.hasGrants && index % 2 === 0;
      const visibilityList = usesGrant ? ['ops'] : ['ops', 'guests'];
      const { id, associatedId } = ok(await alice.put(url, { value, references, visibilityList }));
      if (this.hasGrants) ok(await alice.put(`${url}/grants`, usesGrant ? [BOB_EDITS, { user: 'dave' }] : [BOB_EDITS]));
      this.documents.push({
        id,
        associatedId,
        object,
        url,
        references,
        usesGrant,
        byId: `${object}/sharedpreferences/${id}`,
      });
    }
    if (!this.limit) return;
    for (const owner of [alice, carol]) {
      ok(await owner.put(`${FULL}/preferences/timezone/own`, { value: { timeZone: 'UTC' }, visibilityList: ['ops'] }));
      await fillToLimit(owner, `${FULL}/preferences`, this.limit);
    }
    // Room for some of what comes, at least where the limit is a count.
    ok(await carol.delete(`${FULL}/preferences/X-filler/f0`));
    this.trials.reach(`set at its limit: ${this.limit}`);
  }

  async call(statuses, client, ...request) {
    const response = await this.trials.request(client, ...request);
    assert.ok([...statuses, 429, 503].includes(response.status), `${request[0]} ${request[1]}: ${response.text}`);
    return response;
  }

  /** A write by name, which is a 404 for the owner who does not have it. */
  async asOwner(statuses, ...request) {
    let response;
    // Either may be first, since the first one's write finishes any move that it meets.
    const order = this.writesByName++ % 2 ? this.owners : this.owners.toReversed();
    for (const name of [...order, ...order]) {
      response = await this.call([...statuses, 404], this.clients[name], ...request);
      if (response.status !== 404) break;
    }
    return response;
  }

  pick = (n) => this.documents[n % this.documents.length];
  ifGrowing = ({ object }) => (this.limit && object === FULL ? [200, 413] : [200]);

  async storedTask() {
    const items = await this.trials.api.items('objects');
    return items.find((item) => kindOf(item) === 'task' && item.task.includes('"handover"'));
  }

  noteIfUnfinished(what) {
    if (this.isTransferring) this.trials.reach(`${what} during a transfer`);
  }

  /** Sends it until it has succeeded and no task is left. The background often works beside a repeat. */
  async transfer(n) {
    if (this.isTransferring || this.isErasing) return this.read(n);
    this.isTransferring = true;
    const [from, to] = this.owners;
    const request = ['POST', 'broker/transferPreferences', { from, to }];
    for (let isDone = false; !isDone; ) {
      const { status, body } = await this.call([200, 409], this.trials.api.superUser, ...request);
      if (status === 200)
        assert.ok(
          body.left.every(({ object }) => this.limit && object === FULL),
          'Something was left',
        );
      if (body.left?.some(({ type }) => type === 'X-doc')) this.trials.reach('preference left at a limit');
      await this.trials.faults.landLateWrites();
      isDone = status === 200 && !(await this.storedTask());
    }
    this.trials.reach(`transfer with sharing ${this.hasGrants ? 'on' : 'off'}`);
    this.owners = [to, from];
    this.isTransferring = false;
  }

  /** Each edit adds a key of its own. It is never a 404. */
  async editAsEditor(n) {
    const document = this.pick(n);
    const statuses = this.hasGrants ? this.ifGrowing(document) : [403];
    const send = (stamp) => this.call(statuses, this.bob, 'PATCH', document.byId, { value: { [stamp]: stamp } });
    if ((await this.ledger.record(document.id, send)) === 200) this.noteIfUnfinished('edit');
  }

  async editAsOwner(n) {
    const document = this.pick(n);
    const send = (stamp) =>
      this.asOwner(this.ifGrowing(document), 'PATCH', document.url, { value: { [stamp]: stamp } });
    if ((await this.ledger.record(document.id, send)) === 200) this.noteIfUnfinished('write');
  }

  /** One change of a document's access at a time. A late one could otherwise land after one that found nothing to do. */
  async changingAccess(document, change) {
    if (document.isBusy) return;
    document.isBusy = true;
    await this.trials.faults.landLateWrites();
    await change();
    document.isBusy = false;
  }

  setAccess({ url, usesGrant }, statuses, isOpen) {
    return usesGrant
      ? this.asOwner(statuses, 'PUT', `${url}/grants`, isOpen ? [BOB_EDITS, { user: 'dave' }] : [BOB_EDITS])
      : this.asOwner(statuses, 'PATCH', url, { visibilityList: isOpen ? ['ops', 'guests'] : ['ops'] });
  }

  /** Taking access away is never refused, and holds from its response until it is given again. */
  toggleAccess(n) {
    const document = this.pick(n);
    return this.changingAccess(document, async () => {
      if (document.isClosed) {
        await this.call([404], this.dave, 'GET', document.byId);
        document.isClosed = false;
        await this.setAccess(document, this.ifGrowing(document), true);
      } else if ((await this.setAccess(document, [200], false)).status === 200) {
        document.isClosed = true;
        this.noteIfUnfinished('revocation');
        await this.call([404], this.dave, 'GET', document.byId);
      }
    });
  }

  /** Erases a new user who has been given a grant, which must be gone whichever set has the document by then. */
  eraseGuest(n) {
    const document = this.pick(n);
    const [{ api }, user] = [this.trials, `guest${this.guests++}`];
    const grants = [BOB_EDITS, { user }];
    return this.changingAccess(document, async () => {
      const granting = this.hasGrants ? this.ifGrowing(document) : [422];
      await this.asOwner(granting, 'PUT', `${document.url}/grants`, grants);
      await this.trials.faults.landLateWrites();
      if ((await this.call([200], api.superUser, 'POST', 'broker/deletePreferences', { user })).status !== 200) return;
      this.noteIfUnfinished('erasure');
      await this.call([404], api.as(user), 'GET', document.byId);
    });
  }

  /** Neither owner can be erased while the task is stored. The old one is really erased, since that must lose nothing. */
  async eraseOwner(n) {
    const before = await this.storedTask();
    if (!before || !this.isTransferring || this.isErasing) return;
    this.isErasing = true;
    const { from, to } = JSON.parse(before.task);
    const isCurrent = from === `dev:${this.owners[0]}`;
    const body = n % 2 ? { user: to, dryRun: true } : { user: from, dryRun: Boolean(this.limit) || !isCurrent };
    const { status } = await this.call([200, 409], this.trials.api.superUser, 'POST', 'broker/deletePreferences', body);
    if (status === 200)
      assert.notEqual((await this.storedTask())?.revision, before.revision, 'Erased during a transfer');
    if (status === 409) this.trials.reach(`refused erasure of the ${n % 2 ? 'new' : 'old'} owner`);
    await this.trials.faults.landLateWrites();
    this.isErasing = false;
  }

  /** Whatever was acknowledged before a read began is in it, under the same id. */
  async read(n) {
    const { id, byId, references } = this.pick(n);
    const due = this.ledger.stamps(id, 'acknowledged');
    const { status, body } = await this.call([200], this.bob, 'GET', byId);
    if (status !== 200) return;
    assert.deepEqual(
      due.filter((stamp) => !(stamp in body.value)),
      [],
      'An acknowledged write was lost',
    );
    assert.deepEqual(
      this.ledger.stamps(id, 'refused').filter((stamp) => stamp in body.value),
      [],
      'A refused write was stored',
    );
    assert.deepEqual(body.references, references, 'A reference was lost');
  }

  /** Once the faults have ended and a sweep has run. */
  async assertWhole(items) {
    const sets = unpacked(items, 'set');
    const stored = sets.flatMap(({ preferences }) => preferences.filter(({ type }) => type === 'X-doc'));
    const idsOf = (list) => list.map(({ id }) => id).sort();
    assert.deepEqual(idsOf(stored), idsOf(this.documents), 'A preference was lost or forked');
    assert.deepEqual(
      sets.filter(({ move }) => move?.startsWith('{')),
      [],
      'A set is still marked',
    );
    for (const [index, { isClosed, byId }] of this.documents.entries()) {
      await this.read(index);
      if (isClosed) await this.call([404], this.dave, 'GET', byId);
    }
  }
}
