import { basename } from 'node:path';
import type { Fact } from '../../presentation/figures.ts';
import { describeStale } from '../../presentation/staleness.ts';
import { tabulate, text, type Table } from '../../presentation/table.ts';
import { methodNamed } from '../methods/index.ts';
import { staleInputs } from '../store/freshness.ts';
import type { Project } from '../store/project-file.ts';
import type { Run } from '../store/runs.ts';

/** What every format of report says first. */
export interface Cover {
  readonly title: string;
  readonly subtitle: string;
  readonly footer: string;
  readonly description: string;
  readonly warnings: readonly string[];
}

export const finishedAt = (run: Run): string => `${run.finished.slice(0, 16).replace('T', ' ')} UTC`;

export function coverOf(project: Project, run: Run): Cover {
  const { title, description } = methodNamed(run.method);
  const changes = describeStale(staleInputs(project, run));
  const marks = [...(run.simulated ? ['Simulated data'] : []), ...(changes ? ['Out of date'] : [])];
  return {
    title: `${title}: ${run.name}`,
    subtitle: [basename(project.name), finishedAt(run), `Plumbline ${run.version}`, ...marks].join(' · '),
    footer: [`Plumbline ${run.version}`, run.name, ...marks].join(' · '),
    description,
    warnings: [
      ...(changes ? [`${changes}. The report shows the results from the data as they were.`] : []),
      ...run.warnings,
    ],
  };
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
