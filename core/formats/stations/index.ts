import type { Format } from '../format.ts';
import { sinex } from './sinex.ts';

export const STATION_FORMATS: readonly Format[] = [sinex];
