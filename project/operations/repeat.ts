import { methodNamed } from '../methods/index.ts';
import { fieldsOf } from '../framework/settings.ts';
import { traceInputs } from '../store/freshness.ts';
import type { Project } from '../store/project-file.ts';
import type { Run, SettingValues } from '../store/runs.ts';

/** The settings that repeat a run: its own, with its inputs under the names that they have today. */
export function settingsToRepeat(project: Project, run: Run): SettingValues {
  const renamed = new Map(
    traceInputs(project, run).map(({ input, entry }) => [input.name.toLowerCase(), entry?.name]),
  );
  const today = (name: string): string => renamed.get(name.trim().toLowerCase()) ?? name;
  const settings = { ...run.settings };
  for (const { name, source, runsOf, isList, offersSurfaces } of fieldsOf(methodNamed(run.method).settings)) {
    const value = settings[name];
    if (typeof value !== 'string') continue;
    // Other settings name a data set only as in NAME=number.
    if (!(source || runsOf || isList)) settings[name] = value.replace(/[^,=]+(?==)/g, today);
    else if (renamed.has(value.toLowerCase())) settings[name] = today(value);
    // NAME:PART.
    else if (offersSurfaces) settings[name] = value.replace(/.*(?=:)/, today);
    // Commas divide a list, and plus signs join the data sets of one step.
    else settings[name] = value.replace(/[^,+]+/g, today);
  }
  return settings;
}
