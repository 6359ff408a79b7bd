import type { NextConfig } from 'next';

// The repository around this folder has a lockfile too, which Next.js would take for the application's.
export default { turbopack: { root: import.meta.dirname } } satisfies NextConfig;
