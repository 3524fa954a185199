import { initTRPC } from '@trpc/server';
import { z } from 'zod';
import type { DroppedFiles } from './dropped-files.ts';
import type { Jobs } from './jobs.ts';
import type { Reader } from './reader.ts';

// What the routers are built from.

/** What the window shows first. */
export interface Startup {
  readonly project?: string;
  readonly example?: string;
  /** Where file dialogs begin, if not in the working folder. */
  readonly folder?: string;
}

export interface ApiContext {
  readonly jobs: Jobs;
  readonly reader: Reader;
  readonly dropped: DroppedFiles;
  readonly startup: Startup;
}

export const { router, procedure } = initTRPC.context<ApiContext>().create({ isDev: false });

export const ofProject = z.object({ project: z.string().min(1) });
