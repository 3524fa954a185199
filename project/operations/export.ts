import { extname } from 'node:path';
import { writeIcgem } from '../../core/formats/icgem.ts';
import type { DataKind } from '../../core/formats/recognise.ts';
import { writeOem } from '../../core/formats/oem.ts';
import { writeSinex } from '../../core/formats/sinex-writing.ts';
import { writeSp3 } from '../../core/formats/sp3.ts';
import { writeTdm } from '../../core/formats/tdm-writing.ts';
import type { Note } from '../../core/formats/text.ts';
import { InputError, listSome } from '../../core/input-error.ts';
import { joinEphemerides } from '../../core/orbit/ephemeris.ts';
import { writeWhole } from '../disk.ts';
import { VERSION } from '../installation.ts';
import { Inputs } from '../methods/inputs.ts';
import { UsageError } from '../methods/settings.ts';
import { listDatasets, readRecords, type Dataset } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { findRun, listRuns } from '../store/runs.ts';
import { staticModel } from '../views/index.ts';
import { geojsonOf } from './export-geojson.ts';
import { GRID_FORMATS, gridOfRun, gridsOfDataset, writeGrids } from './export-grid.ts';
import { csvOf, gravsoftPointsOf, tableOfDataset, tableOfRun } from './export-table.ts';
import { checkOutput } from './output.ts';

const FIGURE_FORMATS = ['.svg', '.png'];
const TABLE_FORMATS = ['.csv', '.xlsx', '.geojson', '.dat'];
export const EXPORT_FORMATS: readonly string[] = [
  ...TABLE_FORMATS,
  '.sp3',
  '.oem',
  '.tdm',
  '.snx',
  '.gfc',
  ...GRID_FORMATS,
  ...FIGURE_FORMATS,
];

export interface ExportRequest {
  /** A data set, a run, or `last`. */
  readonly source: string;
  readonly output: string;
  readonly table?: string;
  /** For .svg and .png: the title or the number of one of a run's figures. */
  readonly figure?: string;
}

function credit({ name, simulated }: Pick<Dataset, 'name' | 'simulated'>): string {
  return `${simulated ? 'Simulated. ' : ''}Plumbline ${VERSION}: ${name}`;
}

async function render(
  project: Project,
  { source, output, table, figure }: ExportRequest,
  note: Note,
): Promise<string | Uint8Array> {
  const format = extname(output).toLowerCase();
  if (!EXPORT_FORMATS.includes(format))
    throw new UsageError(`Cannot export to ${output}: its name must end in ${EXPORT_FORMATS.join(', ')}.`);
  if (table !== undefined && ['.sp3', '.oem', '.tdm', '.snx', '.gfc', ...FIGURE_FORMATS].includes(format))
    throw new UsageError('A table is exported as .csv.');
  if (figure !== undefined && !FIGURE_FORMATS.includes(format))
    throw new UsageError('A figure is exported as .svg or .png.');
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
  // The libraries for figures and workbooks are slow to load, so other exports go without them.
  if (FIGURE_FORMATS.includes(format)) {
    if (!run) throw new InputError(`${source} is a data set. Save its map from the window, or name a run.`);
    return (await import('./export-figure.ts')).figureOfRun(project, run, format, figure);
  }
  if (TABLE_FORMATS.includes(format)) {
    const chosen = run ? tableOfRun(project, run, table) : tableOfDataset(project, datasets[0], table, note);
    if (format === '.xlsx')
      return (await import('../report/workbook.ts')).writeWorkbook([chosen], { footer: credit(owner) });
    if (format === '.geojson') return geojsonOf(chosen, credit(owner));
    return format === '.csv' ? csvOf(chosen) : gravsoftPointsOf(chosen, note);
  }
  if (GRID_FORMATS.includes(format)) {
    const grids = run ? [gridOfRun(project, run, table)] : gridsOfDataset(project, datasets[0], table);
    const { normalField, tideSystem } = (run?.settings ?? {}) as Record<string, string | undefined>;
    return writeGrids(
      format,
      grids,
      { name: owner.name, credit: credit(owner), ellipsoid: normalField, tideSystem },
      note,
    );
  }

  const holding = (kind: DataKind, what: string): Dataset => {
    const dataset = datasets.find((candidate) => candidate.kind === kind);
    if (!dataset)
      throw new InputError(`${run?.name ?? source} holds no ${what}, so it cannot be exported as ${format}.`);
    return dataset;
  };
  if (format === '.sp3') {
    const dataset = holding('orbit', 'orbit');
    const inputs = new Inputs(project);
    // An OEM may have had segments of one satellite in several frames.
    const pieces = Map.groupBy(inputs.read('orbit', [dataset]), ({ satellite }) => satellite);
    inputs.warnings.forEach((warning) => note(warning));
    return writeSp3([...pieces.values()].map(joinEphemerides), credit(dataset));
  }
  if (format === '.oem') {
    const dataset = holding('orbit', 'orbit');
    return writeOem(readRecords(project, 'orbit', dataset.id), credit(dataset), new Date(), note);
  }
  if (format === '.tdm') {
    const dataset = holding('doppler', 'passes');
    return writeTdm(readRecords(project, 'doppler', dataset.id), credit(dataset), new Date(), note);
  }
  if (format === '.snx') {
    const dataset = holding('stations', 'stations');
    const origin = { output: credit(dataset), software: `Plumbline ${VERSION}`, created: new Date() };
    return writeSinex(readRecords(project, 'stations', dataset.id), origin, note);
  }
  const dataset = holding('model', 'gravity model');
  const model = staticModel(readRecords(project, 'model', dataset.id)[0]);
  if (!run) return writeIcgem({ ...model, name: model.name || dataset.name }, [credit(dataset)]);
  return writeIcgem({ ...model, name: run.name }, [
    credit(dataset),
    run.method === 'spherical-collocation'
      ? `By spherical collocation. Reference model: ${run.settings.model}.`
      : `${run.settings.model} to degree ${run.settings.degree}, plus the adjusted simple layer.`,
  ]);
}

/** The format follows from the output's extension. Returns notes on what the file could not hold. */
export async function exportSource(project: Project, request: ExportRequest): Promise<string[]> {
  checkOutput(project.name, request.output);
  const notes: string[] = [];
  writeWhole(request.output, await render(project, request, (message) => void notes.push(message)));
  return notes;
}
