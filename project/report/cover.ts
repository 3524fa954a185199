import { basename } from 'node:path';
import type { Fact } from '../../presentation/figures.ts';
import { listChanges } from '../../presentation/staleness.ts';
import { tabulate, text, type Table } from '../../presentation/table.ts';
import { usedSettings, type UsedSetting } from '../../presentation/used-settings.ts';
import { fieldsOf } from '../framework/settings.ts';
import { methodNamed } from '../methods/index.ts';
import { answerOf } from '../operations/answer.ts';
import { staleInputs } from '../store/freshness.ts';
import type { Project } from '../store/project-file.ts';
import type { Run } from '../store/runs.ts';

/** What every format of report says first. */
export interface Cover {
  readonly title: string;
  readonly subtitle: string;
  readonly footer: string;
  readonly answer: string;
  readonly description: string;
  readonly warnings: readonly string[];
}

export const finishedAt = (run: Run): string => `${run.finished.slice(0, 16).replace('T', ' ')} UTC`;

export function coverOf(project: Project, run: Run): Cover {
  const { title, description } = methodNamed(run.method);
  const changes = listChanges(staleInputs(project, run));
  const marks = [...(run.simulated ? ['Simulated data'] : []), ...(changes ? ['Out of date'] : [])];
  return {
    title: `${title}: ${run.name}`,
    subtitle: [basename(project.name), finishedAt(run), `Plumbline ${run.version}`, ...marks].join(' · '),
    footer: [`Plumbline ${run.version}`, run.name, ...marks].join(' · '),
    answer: answerOf(project, run),
    description,
    warnings: [
      ...(changes
        ? [`Out of date: ${changes}. The report shows the results from the data as they were.`]
        : []),
      ...run.warnings,
    ],
  };
}

export function settingsOf(run: Run): UsedSetting[] {
  return usedSettings(fieldsOf(methodNamed(run.method).settings), run);
}

export function inputTable({ inputs }: Run): Table {
  return tabulate('inputs', 'Provenance', inputs, [
    text('name', 'Data set', ({ name }) => name),
    text('kind', 'Kind', ({ kind }) => kind),
    text('source', 'Source', ({ source }) => source),
    text('checksum', 'SHA-256 of the records', ({ checksum }) => checksum),
  ]);
}

export function importNotes({ inputs }: Run): Fact[] {
  return inputs.flatMap(({ name, notes }) => (notes ? [{ label: name, value: notes.join(' ') }] : []));
}
