import { exportSPKI, UnsecuredJWT } from 'jose';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { expectProblem, MINUTE, ok, startApi } from '../../support/api.ts';
import { newKey, sign, startProvider } from '../../support/provider.ts';

const GUID = '6f1c1c7e-0b1a-4a52-9d55-0d8f1f6f2a10';
/** The settings of docs/configuration.md, a token shaped like the provider's, and the user and groups in it. */
const PROVIDERS = {
  cognito: [
    { audienceClaim: 'client_id', groupsClaim: 'cognito:groups' },
    { sub: GUID, client_id: 'prefs', token_use: 'access', 'cognito:groups': ['ops'] },
    [GUID, 'ops'],
  ],
  entra: [{ userClaim: 'oid' }, { sub: 'per-app', oid: GUID, aud: 'prefs', groups: [GUID] }, [GUID, GUID]],
  auth0: [
    { groupsClaim: 'https://example.com/claims.v1/groups' },
    { sub: 'auth0|42', aud: ['prefs', 'https://example.com/userinfo'], 'https://example.com/claims.v1/groups': 'ops' },
    ['auth0|42', 'ops'],
  ],
  keycloak: [
    { groupsClaim: ['realm_access', 'roles'] },
    { sub: GUID, aud: ['account', 'prefs'], realm_access: { roles: ['/eng/ops'] }, groups: ['not-this'] },
    [GUID, '/eng/ops'],
  ],
  okta: [
    {},
    { sub: 'a@example.com', aud: 'prefs', groups: ['Site Ops, EMEA', 7] },
    ['a@example.com', 'Site Ops, EMEA'],
  ],
};

let provider;
let api;
const issuerOf = (domain) => `${provider.url}/${domain}${domain === 'auth0' ? '/' : ''}`;
const claimsOf = (domain, more = {}) => ({
  iss: issuerOf(domain),
  exp: api.now() / 1000 + 3600,
  ...PROVIDERS[domain][1],
  ...more,
});
const from = async (domain, more, key = provider.keys[0]) => api.bearing(await sign(claimsOf(domain, more), key));
const read = async (caller) => (await caller).get('broker/preferences');

beforeEach(async () => {
  provider = await startProvider();
  provider.issuers['/auth0'] = issuerOf('auth0');
  const issuers = Object.entries(PROVIDERS).map(([domain, [claims]]) => ({
    domain,
    issuer: issuerOf(domain),
    audience: 'prefs',
    ...claims,
  }));
  api = await startApi({ config: { issuers, superUsers: ['entra:supers'] } });
});
afterEach(() => Promise.all([api.stop(), provider.stop()]));

it("reads the user and groups from each provider's token", async () => {
  for (const [domain, [, , [user, group]]] of Object.entries(PROVIDERS)) {
    const caller = await from(domain);
    expect(ok(await caller.get('/api/latest'))).toMatchObject({
      user: `${domain}:${user}`,
      groups: [`${domain}:${group}`],
    });
    const saved = ok(await caller.put('broker/preferences/query/q', { value: {}, visibilityList: [group] }));
    expect(saved).toMatchObject({ owner: `${domain}:${user}`, visibilityList: [`${domain}:${group}`] });
    // The same user or group at another issuer is someone else.
    expect(ok(await caller.get('broker/visiblepreferences?include=own'))).toEqual({ query: [saved] });
  }
  expect(ok(await (await from('okta', { groups: ['supers', 'entra:supers'] })).get('/api/latest')).superUser).toBe(
    false,
  );
});

it('refuses bad tokens with a 401 that says why', async () => {
  const [key] = provider.keys;
  const good = await sign(claimsOf('okta'), key);
  const forged = Buffer.from(JSON.stringify(claimsOf('okta', { sub: 'other' }))).toString('base64url');
  const publicKeyAsSecret = { ...key, alg: 'HS256', privateKey: Buffer.from(await exportSPKI(key.publicKey)) };
  const cases = [
    ['expired', from('okta', { exp: api.now() / 1000 - 1 })],
    ['"exp"', from('okta', { exp: undefined })],
    ['"nbf"', from('okta', { nbf: api.now() / 1000 + 600 })],
    ['audience', from('okta', { aud: 'other' })],
    ['audience', from('okta', { aud: undefined })],
    ['audience', from('cognito', { client_id: undefined, aud: 'prefs' })],
    ['issuer', from('okta', { iss: `${issuerOf('okta')}/` })],
    ['name the user', from('okta', { sub: '' })],
    ['name the user', from('entra', { oid: 42 })],
    ['asymmetric', api.bearing(new UnsecuredJWT(claimsOf('okta')).encode())],
    ['asymmetric', from('okta', {}, publicKeyAsSecret)],
    ['signature', api.bearing(good.replace(/\..*\./, `.${forged}.`))],
    ['signature', from('okta', {}, { ...(await newKey()), jwk: key.jwk })],
    ['does not publish', from('okta', {}, await newKey())],
    ['well-formed', api.bearing('a.b.c')],
  ];
  for (const [why, caller] of cases) {
    const response = await read(caller);
    expectProblem(response, 401, 'token-invalid', { detail: expect.stringContaining(why) });
    expect(response.headers['x-amzn-remapped-www-authenticate']).toBe('Bearer error="invalid_token"');
  }
});

it('asks for a token where there is none, and takes the scheme in any case', async () => {
  const nobody = api.bearing(undefined);
  for (const headers of [{}, { Authorization: 'Basic YTpi' }, { Authorization: 'Bearer' }]) {
    const response = await nobody.get('broker', headers);
    expectProblem(response, 401, 'token-missing');
    expect(response.headers['x-amzn-remapped-www-authenticate']).toBe('Bearer');
  }
  ok(await nobody.get('broker', { authorization: `bearer ${await api.token('alice')}` }));
  expect(ok(await nobody.get('/health'))).toEqual({ status: 'ok' });
});

it('accepts other asymmetric algorithms, and a token without a key id', async () => {
  provider.keys.push(...(await Promise.all(['ES256', 'PS256', 'EdDSA', 'RS256'].map(newKey))));
  for (const key of provider.keys) ok(await read(from('okta', {}, key)));
  ok(await read(api.bearing(await sign(claimsOf('okta'), provider.keys.at(-1), { kid: undefined }))));
});

it('stops accepting a token that it has seen, the moment it expires', async () => {
  const caller = await from('okta', { exp: api.now() / 1000 + 120 });
  ok(await read(caller));
  api.advanceClock(2 * MINUTE);
  expectProblem(await read(caller), 401, 'token-invalid');
});

describe('keys', () => {
  it('takes up a rotated key at once, and drops the old one', async () => {
    const old = await from('okta');
    ok(await read(old));
    provider.keys = [await newKey()];
    ok(await read(from('okta')));
    expectProblem(await read(old), 401, 'token-invalid');
  });

  it('drops a withdrawn key within ten minutes', async () => {
    const old = await from('okta');
    ok(await read(old));
    provider.keys = [await newKey()];
    api.advanceClock(10 * MINUTE);
    expectProblem(await read(old), 401, 'token-invalid');
  });

  it('does not fetch them again for every made-up key id', async () => {
    const [key] = provider.keys;
    const strangers = await Promise.all(
      Array.from({ length: 20 }, (_, n) => from('okta', {}, { ...key, jwk: { kid: `${n}` } })),
    );
    for (const reply of await Promise.all(strangers.map(read))) expect(reply.status).toBe(401);
    expect(provider.keyFetches).toBe(2);
  });

  it('answers 503 while it has none, and recovers', async () => {
    provider.isDown = true;
    const response = await read(from('okta'));
    expectProblem(response, 503, 'keys-unavailable');
    expect(response.headers['retry-after']).toBe('1');
    ok(await read(api.as('alice')));
    provider.isDown = false;
    ok(await read(from('okta')));
  });

  it("keeps known keys working through their provider's outage, for twelve hours", async () => {
    ok(await read(from('okta')));
    provider.isDown = true;
    api.advanceClock(11 * 60 * MINUTE);
    ok(await read(from('okta')));
    expectProblem(await read(from('okta', {}, await newKey())), 503, 'keys-unavailable');
    api.advanceClock(60 * MINUTE);
    expectProblem(await read(from('okta')), 503, 'keys-unavailable');
  });

  it('does not trust a discovery document for another issuer', async () => {
    provider.issuers['/okta'] = 'https://other.example.com';
    expectProblem(await read(from('okta')), 503, 'keys-unavailable');
    expect(api.logs.at(-1).reason).toContain('names the issuer https://other.example.com');
  });
});

it("lets a token with a groups overage reach its owner's preferences, and names the cause elsewhere", async () => {
  const caller = await from('entra', { groups: undefined, _claim_names: { groups: 'src1' } });
  const { path } = await api.register();
  const { id, associatedId } = ok(await caller.put(`${path}/preferences/query/q`, { value: {} }));
  ok(await caller.put('broker/preferences/dashboard/d', { value: {}, references: { q: { id, associatedId } } }));
  expect(ok(await caller.get('broker/preferences/dashboard/d?expand=references')).referenced.q.id).toBe(id);
  ok(await caller.get(`${path}/query/queue?preference=${id}`));
  expect(
    ok(await caller.get('broker/exportPreferences'))
      .trim()
      .split('\n'),
  ).toHaveLength(2);
  expect(ok(await caller.get('/api/latest')).groups).toBeNull();
  const address = { object: 'broker', type: 'X-ui', name: 'look' };
  const synced = await caller.post('_sync', {
    user: ok(await caller.get('/api/latest')).user,
    writes: [{ ...address, edits: [{ path: ['a'], value: 1 }], changes: { page: 1 } }],
    reads: [{ kind: 'value', ...address }],
  });
  expect(ok(synced)).toMatchObject({ writes: [{ status: 'saved' }], reads: [{ error: { code: 'groups-overage' } }] });
  const guarded = await api.register(undefined, { accessList: ['entra:ops'] });
  for (const response of [
    await caller.get('broker/visiblepreferences'),
    await caller.get('broker/effectivepreferences'),
    await caller.put('broker/preferences/query/s', { value: {}, visibilityList: ['ops'] }),
    await caller.get(`${guarded.path}/preferences`),
    await caller.put('port/p'),
    await caller.post('broker/deletePreferences?user=a'),
  ]) {
    expectProblem(response, 403, 'groups-overage', { detail: expect.stringContaining('overage') });
  }
});
