import type { Format } from '../format.ts';
import { manoeuvreList } from './manoeuvres.ts';
import { oem } from './oem.ts';
import { omm, ommCsv, ommJson } from './omm.ts';
import { sp3 } from './sp3.ts';
import { tle } from './tle.ts';

export const ORBIT_FORMATS: readonly Format[] = [sp3, oem, omm, ommJson, ommCsv, tle, manoeuvreList];
