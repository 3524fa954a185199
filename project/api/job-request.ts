import { z } from 'zod';
import { ROLES } from '../../core/formats/roles.ts';
import type { Overlap } from '../operations/import-overlap.ts';
import { importOptions } from './import-request.ts';

const path = z.string().min(1);
const destination = { output: path, force: z.boolean().optional() };

export const runRequest = z.object({
  project: path,
  method: z.string(),
  name: z.string().optional(),
  settings: z.record(z.string(), z.unknown()),
});

export const jobRequest = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('import'),
    project: path,
    paths: z.array(path).min(1),
    options: z.union([importOptions, z.array(importOptions)]),
  }),
  z.object({ kind: z.literal('download'), project: path, source: z.string() }),
  z.object({ kind: z.literal('role'), project: path, name: z.string(), role: z.enum(ROLES) }),
  runRequest.extend({
    kind: z.literal('run'),
    mark: z.object({ stage: z.string(), basis: z.string() }).optional(),
  }),
  z.object({ kind: z.literal('rerun'), project: path, run: z.string().optional() }),
  runRequest.extend({ kind: z.literal('slurm'), output: path, options: z.record(z.string(), z.unknown()) }),
  z.object({
    kind: z.literal('export'),
    project: path,
    source: z.string(),
    ...destination,
    table: z.string().optional(),
    ...importOptions.pick({ crs: true, datumGrid: true }).shape,
  }),
  z.object({ kind: z.literal('report'), project: path, run: z.string(), ...destination }),
  z.object({ kind: z.literal('copy'), project: path, output: path }),
  z.object({ kind: z.literal('example'), name: z.string() }),
]);

export type JobRequest = z.output<typeof jobRequest>;

export interface JobResult {
  readonly message: string;
  /** What the window may show next. */
  readonly project?: string;
  readonly dataset?: number;
  readonly run?: string;
  /** Nothing was imported, since the user must say what becomes of this file's records. */
  readonly repeat?: { readonly source: string; readonly overlap: Overlap };
}
