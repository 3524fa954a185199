import { meanOfDate, temeOfDate, trueOfDate } from '../../earth/equinox-frames.ts';
import { addSeconds, epochOfCalendar, type Epoch } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import { applyTransposed, vectorAt, type Matrix3 } from '../../numeric/vector.ts';
import type { Ephemeris, OrbitFrame } from '../../orbit/ephemeris.ts';
import { quote, type Note } from '../text.ts';

// The names that SP3 files and CCSDS messages give their frames: CCSDS 502.0-B-2, annex A, and SANA's registry.

export interface NamedFrame {
  /** The frame in which the orbit is stored. Without one it is Earth-fixed. */
  readonly frame?: OrbitFrame;
  /** Turns vectors of the stored frame into the file's. */
  readonly axes?: (epoch: Epoch) => Matrix3;
}

export const FRAME_NAMES: string = 'ITRF and its realisations, TDR, GCRF, ICRF, EME2000, MOD, TOD, TEME';

const EARTH_FIXED =
  /^(?:(?:ITR[FS]?|IG[SBCD]|SLRF?|DPOD|DPD|[DJ]TRF|GTRF|CGCS|BDCS|JGS|WGS|PZ)(?:R?\d\w*)?|ECE?F|ECR|CTS|TRF|FIXED)$/;
const MEAN_OF_2000 = meanOfDate(epochOfCalendar([2000, 1, 1, 12, 0, 0], 'TT'));
/** By the name of date, and by that of an epoch. */
const MOVING = [
  { axes: meanOfDate, ofDate: /^M(?:OD|EANOFDATE)$/, ofEpoch: /^M(?:OE|EANOFEPOCH)$/ },
  { axes: trueOfDate, ofDate: /^T(?:OD|RUEOFDATE)$/, ofEpoch: /^T(?:OE|RUEOFEPOCH)$/ },
  { axes: temeOfDate, ofDate: /^TEME(?:OFDATE)?$/, ofEpoch: /^TEMEOFEPOCH$/ },
];

/** Undefined for an unknown name. `epoch` halts a frame that would move with the equinox. */
export function frameNamed(written: string, epoch?: Epoch): NamedFrame | undefined {
  const name = written.toUpperCase().replace(/[-_. ]|EARTH$/g, '');
  if (EARTH_FIXED.test(name)) return {};
  if (/^(?:TDR|GTOD|EFG|PEF|GRC|TIR[FS])$/.test(name)) return { frame: 'TDR' };
  if (/^[GI]CR[FS]\d?$/.test(name)) return { frame: 'GCRF' };
  if (/^(?:EME|J)(?:2000|2K|00)$/.test(name)) return { frame: 'GCRF', axes: () => MEAN_OF_2000 };
  const moving = MOVING.find(({ ofDate, ofEpoch }) => ofDate.test(name) || ofEpoch.test(name));
  if (!moving) return undefined;
  if (epoch) {
    const halted = moving.axes(epoch);
    return { frame: 'GCRF', axes: () => halted };
  }
  if (moving.ofEpoch.test(name)) throw new InputError(`the frame ${quote(written)} needs its epoch.`);
  return moving.axes === temeOfDate ? { frame: 'TEME' } : { frame: 'GCRF', axes: moving.axes };
}

/** From the file's frame into the stored one. As is usual, velocities ignore the turning of the equinox, 0.05 mm/s. */
export function inStoredFrame(written: Ephemeris, { frame, axes }: NamedFrame): Ephemeris {
  if (!axes) return { ...written, frame };
  const [positions, velocities] = [written.positions.slice(), written.velocities?.slice() ?? null];
  written.times.forEach((time, row) => {
    const turn = axes(addSeconds(written.start, time));
    for (const vectors of [positions, velocities])
      vectors?.set(applyTransposed(turn, vectorAt(vectors, 3 * row)), 3 * row);
  });
  return { ...written, positions, velocities, frame };
}

export function noteFrame(written: string, { frame, axes }: NamedFrame, note: Note): void {
  if (frame)
    note(
      `The orbit is ${frame === 'TDR' ? 'without polar motion' : 'inertial'}, in ${written}, and ${axes ? 'was turned into the GCRF' : 'is kept so'}. Each run makes it Earth-fixed with its own Earth orientation.`,
    );
}
