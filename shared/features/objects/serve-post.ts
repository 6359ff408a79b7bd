import type { Served } from '../../platform/http/route.ts';
import { OBJECT_ROUTES } from './routes.ts';

// Loaded on first use: most POSTs are a page's `_sync`, whose cold start should not pay for writing objects.
export const UPDATE_OBJECT_BY_POST: Served = {
  routes: [OBJECT_ROUTES.update],
  handle: async (request) => (await import('./write.ts')).UPDATE_OBJECT.handle(request),
};

export const CREATE_OBJECT_BY_POST: Served = {
  routes: [OBJECT_ROUTES.createByPost],
  handle: async (request) => (await import('./write.ts')).CREATE_OBJECT.handle(request),
};
