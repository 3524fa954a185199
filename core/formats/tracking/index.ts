import type { Format } from '../format.ts';
import { dorisExchange } from './doris-exchange.ts';
import { dorisRinex } from './doris-rinex.ts';
import { strfCurve, strfSites } from './strf.ts';
import { tdm } from './tdm.ts';

export const TRACKING_FORMATS: readonly Format[] = [dorisRinex, dorisExchange, tdm, strfCurve, strfSites];
