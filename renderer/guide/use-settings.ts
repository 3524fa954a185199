import {
  pinSettings,
  unpinSettings,
  type KeyedName,
  type PinnedSettings,
} from '../../presentation/setting-names.ts';
import type { Field } from '../../project/framework/settings.ts';
import type { SettingValues } from '../../project/store/runs.ts';
import { useFields, type DatasetInfo, type ProjectContents } from '../api.ts';
import type { Guide } from './use-guide.ts';

/** What a guide has chosen of one method's settings. */
export interface GuideSettings {
  readonly project: Guide['project'];
  readonly method: string;
  readonly fields: readonly Field[];
  readonly settings: SettingValues;
  readonly change: (change: SettingValues) => void;
}

/** Without the products of runs. */
export const ownDatasets = ({ datasets }: ProjectContents): DatasetInfo[] =>
  datasets.filter(({ runId }) => runId === null);

/** A rerun comes before the runs that it replaces, and has their key. */
export function keyedNames(contents: ProjectContents): KeyedName[] {
  return [
    ...ownDatasets(contents).map(({ id, name }) => ({ key: `data ${id}`, name })),
    ...contents.runs.toReversed().map(({ original, name }) => ({ key: `run ${original}`, name })),
  ];
}

export function useSettings(guide: Guide, method: string, initial: SettingValues = {}): GuideSettings {
  const fields = useFields(method);
  const entries = keyedNames(guide.contents);
  const [pinned, changePinned] = guide.part<PinnedSettings>(method, { values: initial, named: [] });
  return {
    project: guide.project,
    method,
    fields,
    settings: unpinSettings(fields, pinned, entries),
    change: (change) =>
      changePinned((old) =>
        pinSettings(fields, { ...unpinSettings(fields, old, entries), ...change }, entries),
      ),
  };
}
