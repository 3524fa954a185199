import { basename } from 'node:path';
import { tabulate, text, type Table } from '../../presentation/table.ts';
import { methodNamed } from '../methods/index.ts';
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
  const marks = run.simulated ? ['Simulated data'] : [];
  return {
    title: `${title}: ${run.name}`,
    subtitle: [basename(project.name), finishedAt(run), `Plumbline ${run.version}`, ...marks].join(' · '),
    footer: [`Plumbline ${run.version}`, run.name, ...marks].join(' · '),
    description,
    warnings: run.warnings,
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
