import { z } from 'zod';
import { DATE_ORDERS } from '../../core/formats/tables/date-order.ts';
import { DAY_COUNTS } from '../../core/formats/tables/day-numbers.ts';
import { TIDE_SYSTEMS } from '../../core/formats/models/icgem.ts';
import { TABLE_KINDS } from '../../core/formats/format.ts';
import { REMEDIES } from '../operations/import-overlap.ts';

export const importOptions = z.object({
  as: z.enum(TABLE_KINDS).optional(),
  name: z.string().optional(),
  columns: z.array(z.string()).optional(),
  units: z.record(z.string(), z.string()).optional(),
  sigma: z.number().optional(),
  satellite: z.string().optional(),
  carrier: z.number().optional(),
  gm: z.number().optional(),
  radius: z.number().optional(),
  tideSystem: z.enum(TIDE_SYSTEMS).optional(),
  encoding: z.string().optional(),
  crs: z.string().optional(),
  datumGrid: z.string().optional(),
  band: z.string().optional(),
  sheet: z.string().optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
  dayNumbers: z.enum(DAY_COUNTS).optional(),
  skipBad: z.boolean().optional(),
  remedy: z.enum(REMEDIES).optional(),
});

export const previewRequest = z.object({
  project: z.string().min(1),
  path: z.string().min(1),
  others: z.array(z.string()).optional(),
  options: importOptions,
  isWhole: z.boolean(),
});
