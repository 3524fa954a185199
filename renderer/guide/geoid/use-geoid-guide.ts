import { useEffect, useEffectEvent, useRef } from 'react';
import type { Tuning } from '../../../presentation/covariance-tuning.ts';
import {
  nameList,
  settingsOfSets,
  treatSets,
  type Choices,
  type Treatment,
} from '../../../presentation/geoid-guide.ts';
import { useFields, type DatasetInfo } from '../../api.ts';
import { settingsFor } from '../../run-form/settings-for.ts';
import type { Guide } from '../use-guide.ts';
import { ownDatasets, useSettings, type GuideSettings } from '../use-settings.ts';
import { useStage, type Stage } from '../use-stage.ts';

export type TreatedSet = DatasetInfo & Treatment;

/** Its settings are those of `collocation`. */
export interface GeoidGuide extends Guide, GuideSettings {
  readonly sets: readonly TreatedSet[];
  readonly treat: (set: TreatedSet, change: Partial<Treatment>) => void;
  readonly tuning: Tuning;
  readonly tune: (tuning: Tuning) => void;
  readonly fit: Stage;
  readonly result: Stage;
}

/** Goes on from the prediction to its check when a new result arrives. */
function useCheckOnArrival({ step, goTo }: Guide, runId: number = 0): void {
  const seen = useRef(runId);
  const onArrival = useEffectEvent(() => step === 'prediction' && goTo('check'));
  useEffect(() => {
    if (runId > seen.current) onArrival();
    seen.current = runId;
  }, [runId]);
}

export function useGeoidGuide(guide: Guide): GeoidGuide {
  const collocation = useSettings(guide, 'collocation', {
    ...Object.fromEntries(useFields('collocation').map((field) => [field.name, field.default])),
    quantity: 'geoid-height',
  });
  const { settings } = collocation;
  const [choices, changeChoices] = guide.part<Choices>('choices', {});
  const sets = treatSets(ownDatasets(guide.contents), choices);
  const takes = (['model', 'terrain'] as const).filter((kind) => settings[kind] === undefined);
  // Not in the order of the steps, which has no bearing on the fit.
  const observations = nameList(sets.filter(({ role }) => role === 'used')) ?? '';
  const fit = useStage(guide, {
    name: 'fit',
    method: 'covariance',
    settings: { ...settingsFor(useFields('covariance'), settings), observations },
    takes,
  });

  // The moved values belong to one fit, and a new one starts without them.
  const [moved, changeMoved] = guide.part<{ fit?: number; tuning: Tuning }>('moved', { tuning: {} });
  const tuning = moved.fit === fit.entry?.original ? moved.tuning : {};
  const own = {
    ...settings,
    ...settingsOfSets(sets),
    grid: settings.at === undefined ? settings.grid : undefined,
  };
  const chosen = { ...own, covariance: fit.entry?.name, ...tuning };
  const result = useStage(guide, {
    name: 'result',
    method: 'collocation',
    settings: fit.isCurrent ? chosen : own,
    chosen,
    takes,
  });
  useCheckOnArrival(guide, result.entry?.id);

  // The fit takes the chosen form of model, and finds its numbers anew.
  const { covarianceModel, b } = { ...fit.run?.asked, ...tuning };
  return {
    ...guide,
    ...collocation,
    sets,
    treat: ({ id }, change) => changeChoices((old) => ({ ...old, [id]: { ...old[id], ...change } })),
    tuning,
    tune: (next) => changeMoved(() => ({ fit: fit.entry?.original, tuning: next })),
    fit: { ...fit, start: () => fit.start({ covarianceModel, b }) },
    result,
  };
}
