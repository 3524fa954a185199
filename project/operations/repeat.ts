import { greatest } from '../../core/numeric/statistics.ts';
import { withNames } from '../../presentation/setting-names.ts';
import { usualPasses } from '../framework/tracking/usual-passes.ts';
import { methodNamed } from '../methods/index.ts';
import { fieldsOf, type Field } from '../framework/settings.ts';
import { listDatasets } from '../store/datasets.ts';
import { traceInputs, type Trace } from '../store/freshness.ts';
import type { Project } from '../store/project-file.ts';
import type { Run, SettingValues } from '../store/runs.ts';

type SettingValue = SettingValues[string];

/** A run's settings, with its inputs under the names that they have today, and with reruns in place of what they replace. */
export interface SettingsToday {
  /** These repeat the run, and leave to the method what was left to it then. */
  readonly asked: SettingValues;
  readonly used: SettingValues;
}

const isOfRun = ({ input, maker }: Trace): boolean =>
  maker !== undefined || ['run', 'normals'].includes(input.kind);

/** The input that a name in a setting stood for. */
function traceNamed(traces: readonly Trace[], { source }: Field, name: string): Trace | undefined {
  if (name !== 'last') return traces.find(({ input }) => input.name.toLowerCase() === name);
  const fits = ({ input }: Trace): boolean =>
    input.kind === 'run' || Boolean(source?.some((kind) => kind === input.kind));
  return greatest(traces.filter(isOfRun).filter(fits), ({ maker }) => maker?.id ?? 0);
}

/** A setting's value with the names of today, and whether any of them is that of a run. */
function valueToday(
  traces: readonly Trace[],
  field: Field,
  value: SettingValue,
): { value: SettingValue; namesRun: boolean } {
  if (typeof value !== 'string') return { value, namesRun: false };
  const named: Trace[] = [];
  const renamed = withNames(field, value, (name) => {
    const trace = traceNamed(traces, field, name);
    if (!trace) return undefined;
    named.push(trace);
    return (trace.successor ?? trace.entry ?? trace.input).name;
  });
  return { value: renamed, namesRun: named.some(isOfRun) };
}

/** The passes and orbits that a run read, if a choice made today would leave out some of its passes. */
function displacedTracking(
  project: Project,
  traces: readonly Trace[],
  { source }: Field,
): string | undefined {
  if (!source?.includes('doppler')) return undefined;
  const datasets = listDatasets(project);
  const read = datasets.filter(
    ({ id, kind }) =>
      source.includes(kind) && traces.some(({ entry }) => entry && 'kind' in entry && entry.id === id),
  );
  const usual = usualPasses(datasets);
  const isDisplaced = read.some((dataset) => dataset.kind === 'doppler' && !usual.includes(dataset));
  return isDisplaced ? read.map(({ name }) => name).join(',') : undefined;
}

export function settingsToday(project: Project, run: Run): SettingsToday {
  const traces = traceInputs(project, run);
  const [asked, used]: Record<string, SettingValue>[] = [{}, {}];
  for (const field of fieldsOf(methodNamed(run.method).settings)) {
    // A run of format 4 or before is taken to have asked for all that it used.
    const given = valueToday(traces, field, (run.asked ?? run.settings)[field.name]);
    const { value, namesRun } = valueToday(traces, field, run.settings[field.name]);
    used[field.name] = value;
    // An automatic "last run" meant the last at that time.
    asked[field.name] = given.value ?? (namesRun ? value : displacedTracking(project, traces, field));
  }
  return { asked, used };
}
