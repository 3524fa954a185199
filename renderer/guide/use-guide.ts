import type { Tuning } from '../../presentation/covariance-tuning.ts';
import {
  nameList,
  settingsOfSets,
  treatSets,
  type Choices,
  type Treatment,
} from '../../presentation/geoid-guide.ts';
import type { Field } from '../../project/framework/settings.ts';
import type { SettingValues } from '../../project/store/runs.ts';
import { useFields, type ProjectContents, type DatasetInfo, type OpenProject } from '../api.ts';
import { settingsFor } from '../run-form/settings-for.ts';
import { useKeptState } from '../shell/kept-state.ts';
import { useStage, type Stage } from './use-stage.ts';

export const GUIDE_TITLE = 'Geoid, step by step';

export type StepName = 'data' | 'reference' | 'covariance' | 'steps' | 'prediction' | 'check';
export type TreatedSet = DatasetInfo & Treatment;

/** The guided path. It lives as long as the project is open, whatever the window shows. */
export interface Guide {
  readonly project: OpenProject;
  readonly contents: ProjectContents;
  readonly step: StepName;
  readonly goTo: (step: StepName) => void;
  /** Those of `collocation`. */
  readonly fields: readonly Field[];
  readonly settings: SettingValues;
  readonly change: (change: SettingValues) => void;
  readonly sets: readonly TreatedSet[];
  readonly treat: (set: TreatedSet, change: Partial<Treatment>) => void;
  readonly tuning: Tuning;
  readonly tune: (tuning: Tuning) => void;
  readonly fit: Stage;
  readonly result: Stage;
}

export function useGuide(project: OpenProject, contents: ProjectContents): Guide {
  const [step, goTo] = useKeptState<StepName>('step', 'data');
  const fields = useFields('collocation');
  // With the defaults spelt out, a setting that is changed and changed back leaves the results current.
  const [settings, setSettings] = useKeptState<SettingValues>('settings', {
    ...Object.fromEntries(fields.map((field) => [field.name, field.default])),
    quantity: 'geoid-height',
  });
  const [choices, setChoices] = useKeptState<Choices>('choices', {});
  const [tuning, tune] = useKeptState<Tuning>('tuning', {});
  const sets = treatSets(
    contents.datasets.filter(({ runId }) => runId === null),
    choices,
  );
  // Not in the order of the steps, which has no bearing on the fit.
  const observations = nameList(sets.filter(({ role }) => role === 'used')) ?? '';
  const fit = useStage(
    {
      project: project.path,
      method: 'covariance',
      settings: { ...settingsFor(useFields('covariance'), settings), observations },
    },
    contents,
  );
  const covariance = fit.run && !fit.staleness ? { covariance: fit.run.name, ...tuning } : {};
  const result = useStage(
    {
      project: project.path,
      method: 'collocation',
      settings: {
        ...settings,
        ...settingsOfSets(sets),
        ...covariance,
        grid: settings.at === undefined ? settings.grid : undefined,
      },
    },
    contents,
  );
  const refit = async (): Promise<boolean> => {
    // The fit takes the chosen form of model, and finds its numbers anew.
    const { covarianceModel, b } = { ...fit.run?.asked, ...tuning };
    const isDone = await fit.start({ covarianceModel, b });
    if (isDone) tune({});
    return isDone;
  };
  const predict = async (): Promise<boolean> => {
    const isDone = await result.start();
    if (isDone) goTo((current) => (current === 'prediction' ? 'check' : current));
    return isDone;
  };
  return {
    project,
    contents,
    step,
    goTo,
    fields,
    settings,
    change: (change) => setSettings((old) => ({ ...old, ...change })),
    sets,
    treat: ({ id }, change) => setChoices((old) => ({ ...old, [id]: { ...old[id], ...change } })),
    tuning,
    tune,
    fit: { ...fit, start: refit },
    result: { ...result, start: predict },
  };
}
