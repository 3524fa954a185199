import type { Format } from '../format.ts';
import { coefficientTable } from './coefficient-table.ts';
import { icgem } from './icgem.ts';
import { shm } from './shm.ts';

export const MODEL_FORMATS: readonly Format[] = [icgem, shm, coefficientTable];
