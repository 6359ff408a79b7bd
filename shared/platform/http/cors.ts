/** What a page on a permitted origin may send and read. */
export const CORS = {
  methods: 'GET, HEAD, PUT, POST, PATCH, DELETE',
  requestHeaders: 'Authorization, Content-Type, If-Match, If-None-Match',
  exposedHeaders:
    'ETag, Link, Location, Retry-After, WWW-Authenticate, X-Amzn-Remapped-WWW-Authenticate, X-Request-Id, X-Withheld-Count',
  maxAgeSeconds: 7200,
} as const;
