import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { closeServer, listenOnLoopback } from '../../infra/local/base/loopback.ts';

/** The first keys of providers that have stopped, since an RSA key is slow to make. */
const spareKeys = [];

/** An identity provider on loopback. Any path below it is an issuer, with discovery; all have the same keys. */
export async function startProvider() {
  const provider = { keys: [], isDown: false, keyFetches: 0, issuers: {} };
  const server = createServer((request, response) => {
    if (provider.isDown) return response.writeHead(500).end();
    const [, path] = /^(.*)\/\.well-known\/openid-configuration$/.exec(request.url) ?? [];
    if (path === undefined) provider.keyFetches++;
    const issuer = provider.issuers[path] ?? provider.url + path;
    const keys = provider.keys.map(({ jwk }) => jwk);
    return response.end(JSON.stringify(path === undefined ? { keys } : { issuer, jwks_uri: `${provider.url}/keys` }));
  });
  provider.url = await listenOnLoopback(server, 0);
  const key = spareKeys.pop() ?? (await newKey());
  provider.keys.push(key);
  provider.stop = () => {
    if (server.listening) spareKeys.push(key);
    return closeServer(server);
  };
  return provider;
}

export async function newKey(alg = 'RS256') {
  const { publicKey, privateKey } = await generateKeyPair(alg, { extractable: true });
  return { alg, publicKey, privateKey, jwk: { ...(await exportJWK(publicKey)), kid: crypto.randomUUID() } };
}

export function sign(claims, { alg, privateKey, jwk }, header = {}) {
  return new SignJWT(claims).setProtectedHeader({ alg, kid: jwk.kid, ...header }).sign(privateKey);
}
