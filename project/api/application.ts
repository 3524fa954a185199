import { fetchRequestHandler } from '@trpc/server/adapters/fetch';
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { installedPath } from '../installation.ts';
import { DroppedFiles } from './dropped-files.ts';
import { Jobs } from './jobs.ts';
import type { Startup } from './procedure.ts';
import { Reader } from './reader.ts';
import { apiRouter } from './router.ts';
import type { Fork } from './side-process.ts';

/** The API and the window's files behind one handler, which both hosts serve. */
export interface Application {
  handle(request: Request): Promise<Response>;
  /** Whether closing would cancel a job. */
  isBusy(): boolean;
  close(): Promise<void>;
}

export const API_PATH: string = '/api';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

// MUI writes its styles at run time, so those alone may be inline.
const CONTENT_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

export function createApplication(startup: Startup, fork: Fork): Application {
  const jobs = new Jobs(fork);
  const reader = new Reader(fork);
  const dropped = new DroppedFiles();
  const files = new Set(readdirSync(installedPath('dist/renderer')));
  return {
    async handle(request) {
      const { pathname } = new URL(request.url);
      if (pathname.startsWith(`${API_PATH}/`)) {
        return fetchRequestHandler({
          endpoint: API_PATH,
          req: request,
          router: apiRouter,
          allowMethodOverride: true,
          createContext: () => ({ jobs, reader, dropped, startup }),
        });
      }
      const name = pathname === '/' ? 'index.html' : pathname.slice(1);
      if (!files.has(name)) return new Response('Not found', { status: 404 });
      return new Response(await readFile(installedPath('dist/renderer', name)), {
        headers: {
          'Content-Type': TYPES[extname(name)],
          'Content-Security-Policy': CONTENT_POLICY,
          'X-Content-Type-Options': 'nosniff',
          'Referrer-Policy': 'no-referrer',
          'Cache-Control': 'no-cache',
        },
      });
    },
    isBusy: () => jobs.isBusy,
    async close() {
      await Promise.all([jobs.close(), reader.close()]);
      await dropped.close();
    },
  };
}
