import { harmonicCount, harmonicIndex } from '../../field/harmonics.ts';
import type { TideWave } from '../../field/ocean-tides.ts';
import { InputError } from '../../input-error.ts';
import { atLine, checkLastLine, parseInteger, parseNumber, quote, words, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';

// Ocean tides as changes of the Stokes coefficients, in the form in which the IERS gives FES2004.

const HEADINGS = /^[\s#]*Doodson\s+Darw\w*\s+[ln]\s+m\s+DelC\+\s+DelS\+\s+DelC-\s+DelS-/i;
const HIGHEST_DEGREE = 360;
const UNIT = 1e-11;

function isOceanTides(lines: readonly string[]): boolean {
  return lines.slice(0, 30).some((line) => HEADINGS.test(line));
}

/** The IERS's own copy of FES2004 says 1e-12 of values that are in 1e-11. So the size of M2 decides where it can. */
function unitOf(head: string, waves: readonly TideWave[], note: Note): number {
  const power = /unit\s*=\s*10\^(-\d+)/i.exec(head)?.[1];
  const stated = power === undefined ? null : Number(`1e${power}`);
  const place = 4 * harmonicIndex(2, 2);
  const main = waves.find(({ doodson }) => doodson === 255555)?.coefficients.subarray(place, place + 2);
  const size = Math.hypot(...(main ?? []));
  // In every model, M2 changes the sectorial pair of degree 2 by about 6e-10.
  const unit = size > 0 ? Number(`1e${Math.round(Math.log10(6e-10 / size))}`) : (stated ?? UNIT);
  if (unit !== stated)
    note(
      `The header ${stated ? `gives the unit ${stated}` : 'gives no unit'}. The coefficients were read in units of ${unit}${size > 0 ? ', which the size of M2 shows' : ''}.`,
    );
  return unit;
}

function readOceanTides(lines: readonly string[], note: Note): TideWave[] {
  checkLastLine(lines, (line) => /^\s*\d/.test(line));
  const header = lines.findIndex((line) => HEADINGS.test(line));
  const head = lines.slice(0, header).join(' ');
  if (/\b(?:un|not?n?)[ _-]?normali[sz]ed/i.test(head))
    throw new InputError(
      'its header says that the coefficients are not normalised. Only fully normalised ones are read.',
    );
  const listed = new Map<number, { name: string; degree: number; terms: Map<number, number[]> }>();
  lines.forEach((line, index) => {
    if (index <= header || /^\s*(#|$)/.test(line)) return;
    atLine(index, () => {
      const fields = words(line);
      if (!/^\d{2,3}\.\d{3}$/.test(fields[0]))
        throw new InputError(`${quote(fields[0])} is not a Doodson number.`);
      const doodson = Number(fields[0].replace('.', ''));
      const [degree, order] = [parseInteger(fields[2], 'the degree'), parseInteger(fields[3], 'the order')];
      if (order < 0 || order > degree || degree > HIGHEST_DEGREE)
        throw new InputError(
          `degree ${degree}, order ${order} is not a harmonic up to the limit of degree ${HIGHEST_DEGREE}.`,
        );
      const wave = listed.get(doodson) ?? { name: fields[1], degree, terms: new Map<number, number[]>() };
      if (wave.terms.has(harmonicIndex(degree, order)))
        throw new InputError(`degree ${degree}, order ${order} of ${wave.name} is given twice.`);
      wave.terms.set(
        harmonicIndex(degree, order),
        ['C+', 'S+', 'C-', 'S-'].map((name, field) => parseNumber(fields[4 + field], name)),
      );
      wave.degree = Math.max(wave.degree, degree);
      listed.set(doodson, wave);
    });
  });
  if (listed.size === 0) throw new InputError('the file holds no tidal wave.');
  const waves = [...listed].map(([doodson, { name, degree, terms }]): TideWave => {
    const coefficients = new Float64Array(4 * harmonicCount(degree));
    for (const [index, values] of terms) coefficients.set(values, 4 * index);
    return { name, doodson, degree, coefficients };
  });
  const unit = unitOf(head, waves, note);
  return waves.map((wave) => ({ ...wave, coefficients: wave.coefficients.map((value) => value * unit) }));
}

export const oceanTidesFormat: TextFormat = {
  name: 'ocean tides',
  subject: 'Earth data',
  extensions: [],
  recognises: ({ lines }) => isOceanTides(lines),
  read: ({ lines }, _, note) => ({ kind: 'tides', records: readOceanTides(lines, note) }),
};
