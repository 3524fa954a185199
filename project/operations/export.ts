import { extname } from 'node:path';
import type { FileBody, Format, Provenance, RecordWriter, Written } from '../../core/formats/format.ts';
import { FORMATS } from '../../core/formats/formats.ts';
import type { Note } from '../../core/formats/text.ts';
import { InputError, listSome, UsageError } from '../../core/input-error.ts';
import { joinEphemerides, type Ephemeris } from '../../core/orbit/ephemeris.ts';
import { writeWhole } from '../disk.ts';
import { VERSION } from '../installation.ts';
import { Inputs } from '../framework/inputs.ts';
import { listDatasets, readRecords, type Dataset } from '../store/datasets.ts';
import { joinPages } from '../store/part-pages.ts';
import type { Project } from '../store/project-file.ts';
import { findRun, listRuns, type Run } from '../store/runs.ts';
import { geojsonOf } from './export-geojson.ts';
import { gridOfRun, gridsOfDataset, referenceOfRun, writeGrids } from './export-grid.ts';
import { systemOfExport, tableInSystem } from './export-system.ts';
import { csvOf, gravsoftPointsOf, tableOfDataset, tableOfRun } from './export-table.ts';
import { staleNotes } from './foundations.ts';
import { checkOutput, type Destination } from './output.ts';
import type { SystemChoice } from './systems.ts';

const FIGURE_FORMATS = ['.svg', '.png'];
const TABLE_FORMATS = ['.csv', '.xlsx', '.geojson', '.dat'];
const PROJECTED_TABLES = ['.csv', '.xlsx', '.dat'];
const WRITERS = new Map<string, NonNullable<Format['writer']>>(
  FORMATS.flatMap(({ extensions, writer }) =>
    writer ? extensions.map((extension) => [`.${extension}`, writer] as const) : [],
  ),
);
export const EXPORT_FORMATS: readonly string[] = [...TABLE_FORMATS, ...WRITERS.keys(), ...FIGURE_FORMATS];

export interface ExportRequest extends Destination, SystemChoice {
  /** A data set, a run, or `last`. */
  readonly source: string;
  readonly table?: string;
  /** For .svg and .png: the title or the number of one of a run's figures. */
  readonly figure?: string;
  /** These label a grid, in place of what its run names. */
  readonly referenceFrame?: string;
  readonly verticalDatum?: string;
}

/** The marks come first, since some formats cut the line short. */
function creditOf({ name, simulated }: Dataset | Run, isStale: boolean): string {
  return `${simulated ? 'Simulated. ' : ''}${isStale ? 'Out of date. ' : ''}Plumbline ${VERSION}: ${name}`;
}

const HOLDINGS: Partial<Record<RecordWriter['kind'], string>> = { doppler: 'passes', model: 'gravity model' };

function remarksOnModel({ method, settings }: Run): string[] {
  return [
    method === 'spherical-collocation'
      ? `By spherical collocation. Reference model: ${settings.model}.`
      : `${settings.model} to degree ${settings.degree}, plus the adjusted simple layer.`,
  ];
}

function earthFixedOrbits(project: Project, dataset: Dataset, note: Note): Ephemeris[] {
  const inputs = new Inputs(project);
  // An OEM may have had segments of one satellite in several frames.
  const pieces = Map.groupBy(inputs.read('orbit', [dataset]), ({ satellite }) => satellite);
  inputs.warnings.forEach((warning) => note(warning));
  return [...pieces.values()].map(joinEphemerides);
}

function writeRecords(
  project: Project,
  writer: RecordWriter,
  dataset: Dataset,
  run: Run | undefined,
  credit: string,
  note: Note,
): Written {
  const provenance: Provenance = {
    name: dataset.name,
    credit,
    remarks: run && writer.kind === 'model' ? remarksOnModel(run) : [],
    software: `Plumbline ${VERSION}`,
    created: new Date(),
  };
  const records = writer.isEarthFixed
    ? earthFixedOrbits(project, dataset, note)
    : readRecords(project, writer.kind, dataset.id);
  // A model that a run made takes the run's name.
  const named =
    run && writer.kind === 'model' ? records.map((model) => ({ ...model, name: run.name })) : records;
  return writer.write(named as never[], provenance, note);
}

async function render(
  project: Project,
  { source, output, table, figure, ...request }: ExportRequest,
  note: Note,
): Promise<FileBody> {
  const format = extname(output).toLowerCase();
  if (!EXPORT_FORMATS.includes(format))
    throw new UsageError(`Cannot export to ${output}: its name must end in ${EXPORT_FORMATS.join(', ')}.`);
  const writer = WRITERS.get(format);
  if (table !== undefined && !TABLE_FORMATS.includes(format) && writer?.kind !== 'grid')
    throw new UsageError('A table is exported as .csv.');
  if (figure !== undefined && !FIGURE_FORMATS.includes(format))
    throw new UsageError('A figure is exported as .svg or .png.');
  const system = await systemOfExport(request, note);
  if (system && (writer ? writer.kind !== 'grid' : !PROJECTED_TABLES.includes(format)))
    throw new UsageError(
      `A ${format} file cannot be in ${system.title}. Export a table as ${PROJECTED_TABLES.join(', ')}, or a grid as .tif or .xyz.`,
    );
  const run = findRun(project, source);
  const all = listDatasets(project);
  const datasets = all.filter(({ runId, name }) =>
    run ? runId === run.id : runId === null && name.toLowerCase() === source.toLowerCase(),
  );
  if (!run && datasets.length === 0) {
    const names = [...all, ...listRuns(project)].map(({ name }) => name);
    throw new InputError(
      source === 'last'
        ? 'The project has no runs yet.'
        : `The project has no data set or run ${source}. It has: ${listSome(names, 20) || 'nothing yet'}.`,
    );
  }
  const owner = run ?? datasets[0];
  const stale = run ? staleNotes(project, run) : [];
  stale.forEach((text) => note(text));
  const credit = creditOf(owner, stale.length > 0);
  // The libraries for figures and workbooks are slow to load, so other exports go without them.
  if (FIGURE_FORMATS.includes(format)) {
    if (!run) throw new InputError(`${source} is a data set. Save its map from the window, or name a run.`);
    return (await import('./export-figure.ts')).figureOfRun(project, run, credit, format, figure);
  }
  if (!writer) {
    const pages = run ? tableOfRun(project, run, table) : tableOfDataset(project, datasets[0], table, note);
    const chosen = system ? tableInSystem(pages, system, note) : pages;
    if (format === '.xlsx')
      return (await import('../report/workbook.ts')).writeTableAsWorkbook(joinPages(chosen), credit);
    if (format === '.geojson') return geojsonOf(chosen, credit);
    return format === '.csv' ? csvOf(chosen) : gravsoftPointsOf(joinPages(chosen), note);
  }
  if (writer.kind === 'grid') {
    const grids = run ? [gridOfRun(project, run, table)] : gridsOfDataset(project, datasets[0], table);
    const own = run ? referenceOfRun(run) : {};
    const { referenceFrame = own.referenceFrame, verticalDatum = own.verticalDatum } = request;
    return writeGrids(
      writer,
      grids,
      { ...own, referenceFrame, verticalDatum, name: owner.name, credit },
      note,
      system,
    );
  }
  const dataset = datasets.find(({ kind }) => kind === writer.kind);
  if (!dataset)
    throw new InputError(
      `${owner.name} holds no ${HOLDINGS[writer.kind] ?? writer.kind}, so it cannot be exported as ${format}.`,
    );
  return writeRecords(project, writer, dataset, run, credit, note);
}

/** The format follows from the output's extension. Returns notes on what the file holds or could not hold. */
export async function exportSource(project: Project, request: ExportRequest): Promise<string[]> {
  checkOutput(project, request);
  const notes: string[] = [];
  writeWhole(request.output, await render(project, request, (message) => void notes.push(message)));
  return notes;
}
