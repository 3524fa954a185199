import { z } from 'zod';
import { OPERATORS } from '../../presentation/row-order.ts';
import { ofProject, procedure, router } from './procedure.ts';

const MOST_PAGE_ROWS = 1000;

const ofDataset = ofProject.extend({ dataset: z.int() });
const source = z.union([ofDataset, ofProject.extend({ runId: z.int(), name: z.string() })]);
const column = z.string();
const order = z.object({
  sort: z.object({ column, descending: z.boolean() }).optional(),
  filter: z.object({ column, operator: z.enum(OPERATORS), terms: z.array(z.string()) }).optional(),
});
const place = z.object({ id: z.string(), lat: z.number(), lon: z.number(), height: z.number() });

/** Parts of tables that the window does not hold whole. */
export const tableRouter = router({
  page: procedure
    .input(z.object({ source, order, start: z.int().min(0), count: z.int().min(1).max(MOST_PAGE_ROWS) }))
    .query(({ ctx, input }) => ctx.reader.ask('page', input.source.project, input)),
  excerpt: procedure
    .input(z.object({ source, column, cell: z.union([z.string(), z.number()]) }))
    .query(({ ctx, input }) => ctx.reader.ask('excerpt', input.source.project, input)),
  matches: procedure
    .input(ofDataset.extend({ place }))
    .query(({ ctx, input }) => ctx.reader.ask('matches', input.project, input)),
});
