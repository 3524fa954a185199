import { listSome, mention } from '../../../core/input-error.ts';
import { max } from '../../../core/numeric/statistics.ts';
import { rivalProbability } from '../../../core/positioning/fix-errors.ts';
import { HEIGHT_SIGMA } from '../../../core/positioning/fix.ts';
import { text } from '../../../presentation/table.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { merge, usedValues, type Conventions, type Findings } from '../../framework/results/findings.ts';
import { passFindings, type PassOutcome } from '../../framework/tracking/pass-results.ts';
import type { SkippedPass } from '../../framework/tracking/repeated-passes.ts';
import { countFindings } from '../../framework/tracking/results.ts';
import type { ChosenPass } from './passes.ts';
import type { PositionSettings } from './settings.ts';
import { foundStationFindings, placeInWords, type FoundStation } from './station-results.ts';

type OutcomeWithOrbit = PassOutcome & { readonly orbit?: string };

const ORBIT_COLUMN = text<OutcomeWithOrbit>('orbit', 'Orbit', ({ orbit }) => orbit ?? null);

/** A mirror solution that is more probable than this gets a warning. */
const DOUBT = 0.001;

function warnOfWeaknesses(inputs: Inputs, { near }: PositionSettings, found: readonly FoundStation[]): void {
  for (const { code, fix, rival } of found) {
    if (rival && near === undefined && rivalProbability(fix, rival) > DOUBT)
      inputs.warn(
        `${code} may as well be at ${placeInWords(rival, 2)}, across the track. Add a pass, or choose the side (${mention('near')}).`,
      );
  }
  const loose = found
    .filter(({ fix }) => fix.covariance[2][2] > (HEIGHT_SIGMA / 2) ** 2)
    .map(({ code }) => code);
  if (loose.length > 0)
    inputs.warn(
      `The passes barely determine the height of ${listSome(loose)}, which rests on a prior of 0 ± ${HEIGHT_SIGMA} m. Hold it if you know it (${mention('height')}).`,
    );
}

function conventions(settings: PositionSettings, found: readonly FoundStation[]): Conventions {
  const sharing = found.filter(({ fix }) => fix.sharesBias).map(({ code }) => code);
  const bias =
    sharing.length === found.length
      ? 'One for all passes of a station'
      : `One for each pass${sharing.length > 0 ? `, but one for all those of ${listSome(sharing)}` : ''}`;
  const passes = found.flatMap((station) => station.passes);
  const orbitSigma = max(passes, (pass) => pass.orbitSigma);
  const small = passes.some(({ orbit }) => orbit)
    ? ' With an orbit, solid Earth tides and the relativistic clock term are applied.'
    : '';
  const troposphere = settings.troposphere === 'none' ? 'no' : "Saastamoinen's and Niell's";
  const height =
    settings.height === undefined
      ? `Adjusted, with a prior of 0 ± ${HEIGHT_SIGMA}`
      : `Held at ${settings.height}`;
  return {
    Frames: 'That of the orbits. Latitudes and heights on GRS80. Times in UTC.',
    Doppler: `One-way range rate, positive when receding, with ${troposphere} troposphere.${small}`,
    'Frequency bias': `${bias}${settings.drift ? ', and a drift for each pass' : ''}.`,
    Height: `${height} m.`,
    Errors: `One standard deviation, scaled by the size and the serial correlation of the residuals. ${orbitSigma > 0 ? `They include an orbit error of up to ${orbitSigma} m that is new in each pass, but none that passes share.` : 'The orbits are taken as free of error.'}`,
  };
}

function orbitName({ orbit }: ChosenPass): string {
  if (!orbit) return 'own states';
  return 'elements' in orbit.given ? 'elements' : 'ephemeris';
}

function fittedPasses({ passes, fix }: FoundStation): OutcomeWithOrbit[] {
  return passes.map((chosen, place) => {
    const edited = fix.groups[place];
    const bias = { value: fix.sharesBias ? fix.values[3] : edited.localValues[0], sigma: NaN };
    const result = { ...edited, details: fix.details[place], local: { bias } };
    return { pass: chosen.pass, orbit: orbitName(chosen), result };
  });
}

export function positionFindings(
  inputs: Inputs,
  settings: PositionSettings,
  found: readonly FoundStation[],
  skipped: readonly SkippedPass[],
): Findings {
  warnOfWeaknesses(inputs, settings, found);
  const outcomes: OutcomeWithOrbit[] = [...found.flatMap(fittedPasses), ...skipped];
  const bias = found.map(({ fix }) => (fix.sharesBias ? 'receiver' : 'pass'));
  const orbitSigma = found.flatMap(({ passes }) => passes.map((pass) => pass.orbitSigma));
  const hasOrbits = found.some(({ passes }) => passes.some(({ orbit }) => orbit));
  inputs.decide('height', 'adjusted');
  const described = hasOrbits ? {} : { orbit: "the passes' own states" };
  return merge(
    { conventions: conventions(settings, found), described },
    foundStationFindings(found),
    passFindings(inputs, outcomes, ORBIT_COLUMN),
    countFindings(found.flatMap(({ fix }) => fix.groups)),
    usedValues({ bias, orbitSigma }, { orbitSigma: 'm' }),
  );
}
