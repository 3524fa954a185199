import type { Format } from '../format.ts';
import { coefficientTable } from './coefficient-table.ts';
import { icgem } from './icgem.ts';

export const MODEL_FORMATS: readonly Format[] = [icgem, coefficientTable];
