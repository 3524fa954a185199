import { z } from 'zod';
import { counted, InputError } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { rankCandidates } from '../../../core/tracking/identification.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Method } from '../../framework/method.ts';
import { nameSetting, setting } from '../../framework/settings.ts';
import { readCandidates } from '../../framework/tracking/candidates.ts';
import { ALL_EXCLUDED, readPasses } from '../../framework/tracking/repeated-passes.ts';
import { screenPasses } from '../../framework/tracking/selection.ts';
import { groupIntoSignals, isCurve, recordingsOf, type Signal } from '../../framework/tracking/signals.ts';
import { trackingSets, USUAL_PASSES } from '../../framework/tracking/usual-passes.ts';
import { identityAnswer, identitySteps } from './answer.ts';
import { identificationFindings } from './results.ts';

const identifySettings = z.object({
  data: nameSetting({
    label: 'Curves',
    help: 'Sets of passes, separated by commas.',
    automatic: USUAL_PASSES,
    source: ['doppler'],
    isList: true,
  }),
  candidates: nameSetting({
    label: 'Candidates',
    help: 'Sets of two-line elements, or satellites by name or number, separated by commas.',
    automatic: 'all',
    source: ['elements'],
    names: 'elements',
    isList: true,
  }),
  matches: setting(z.int().min(1).max(1000).default(50), {
    label: 'Most matches',
    help: 'So many of the best candidates are listed for each transmitter.',
  }),
});

function readSignals(inputs: Inputs, data: string | undefined): Signal[] {
  const passes = readPasses(inputs, trackingSets(inputs, data, 'set of passes'));
  const curves = passes.filter(isCurve);
  if (curves.length === 0)
    throw new InputError(
      'There are no curves to identify. Import frequencies that a station received: STRF curves, DopTrack passes or a table.',
    );
  if (curves.length < passes.length)
    inputs.warn(
      `Skipped ${counted(passes.length - curves.length, 'pass')} without a frequency that the satellite sent.`,
    );
  const stations = inputs.read('stations');
  const { kept } = screenPasses(inputs, curves, stations);
  if (kept.length === 0) throw new InputError(ALL_EXCLUDED);
  return groupIntoSignals(recordingsOf(inputs, kept, stations));
}

export const identify: Method<typeof identifySettings> = {
  name: 'identify',
  title: 'Satellite identification',
  description:
    'Ranks two-line element sets by how well they explain recorded Doppler curves, with one transmitter frequency for each.',
  settings: identifySettings,
  answer: identityAnswer,
  nextSteps: identitySteps,
  plan(inputs, settings) {
    const signals = readSignals(inputs, settings.data);
    const candidates = readCandidates(inputs, inputs.namesIn(settings.candidates));
    if (candidates.length === 0)
      throw new InputError(
        'There are no candidates. Import the two-line elements of the satellites it may be.',
      );
    const passes = signals.flatMap(({ recordings }) => recordings.map(({ pass }) => pass));
    const points = sum(passes, ({ times }) => times.length);
    return {
      chosen: {
        data: inputs.namesRead('doppler'),
        candidates: settings.candidates ?? inputs.namesRead('elements'),
      },
      estimate: () => ({
        seconds:
          0.5 +
          1e-4 * candidates.length * signals.length +
          3e-6 * points * Math.min(candidates.length, settings.matches),
        bytes: 2e8 + 1000 * points + 2000 * candidates.length,
        size: `${counted(points, 'point')} in ${counted(passes.length, 'curve')}, against ${counted(candidates.length, 'candidate')}.`,
      }),
      run({ progress }) {
        const ranked = signals.map((signal, index) => {
          progress('Trying the candidates', index / signals.length);
          return { ...signal, ...rankCandidates(signal.recordings, candidates, settings.matches) };
        });
        return Promise.resolve(identificationFindings(inputs, ranked, candidates.length));
      },
    };
  },
};
