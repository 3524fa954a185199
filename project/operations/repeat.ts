import { methodNamed } from '../methods/index.ts';
import { fieldsOf, type Field } from '../framework/settings.ts';
import { traceInputs, type Trace } from '../store/freshness.ts';
import type { Project } from '../store/project-file.ts';
import type { Run, SettingValues } from '../store/runs.ts';

/** A run's settings, with its inputs under the names that they have today, and with reruns in place of what they replace. */
export interface SettingsToday {
  /** These repeat the run, and leave to the method what was left to it then. */
  readonly asked: SettingValues;
  readonly used: SettingValues;
}

/** Passes each name in a setting's text through `rename`, which returns nothing for a name that it does not know. */
function withNames(field: Field, text: string, rename: (name: string) => string | undefined): string {
  const { source, runsOf, isList, offersSurfaces } = field;
  const each = (name: string): string => rename(name.trim().toLowerCase()) ?? name;
  // Other settings name a data set only as in NAME=number.
  if (!(source || runsOf || isList)) return text.replace(/[^,=]+(?==)/g, each);
  // A run's grid is named as in NAME:PART. Commas divide a list, and plus signs join the data sets of one step.
  return rename(text.toLowerCase()) ?? text.replace(offersSurfaces ? /.*(?=:)/ : /[^,+]+/g, each);
}

const isOfRun = ({ input, maker }: Trace): boolean =>
  maker !== undefined || ['run', 'normals'].includes(input.kind);

export function settingsToday(project: Project, run: Run): SettingsToday {
  const fields = fieldsOf(methodNamed(run.method).settings);
  const traces = traceInputs(project, run);
  const traceOf = (name: string): Trace | undefined =>
    name === 'last'
      ? traces.filter(isOfRun).toSorted((a, b) => (b.maker?.id ?? 0) - (a.maker?.id ?? 0))[0]
      : traces.find(({ input }) => input.name.toLowerCase() === name);
  const [asked, used]: Record<string, SettingValues[string]>[] = [{}, {}];
  for (const field of fields) {
    // A run of format 4 or before is taken to have asked for all that it used.
    const [given, value] = [run.asked ?? run.settings, run.settings].map((values) => values[field.name]);
    let namesRun = false;
    const today = (own: SettingValues[string]): SettingValues[string] =>
      typeof own === 'string'
        ? withNames(field, own, (name) => {
            const trace = traceOf(name);
            namesRun ||= trace !== undefined && isOfRun(trace);
            return trace && (trace.successor ?? trace.entry ?? trace.input).name;
          })
        : own;
    used[field.name] = today(value);
    // "The last run" meant the last at that time.
    asked[field.name] = today(given ?? (namesRun ? value : undefined));
  }
  return { asked, used };
}
