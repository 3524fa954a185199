import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { z } from 'zod';
import { searchSystems } from '../../core/systems/search.ts';
import { FORMATS, listFormats } from '../../core/formats/formats.ts';
import { InputError } from '../../core/input-error.ts';
import { VERSION } from '../installation.ts';
import { hasSurface } from '../../presentation/figures.ts';
import { METHODS } from '../methods/index.ts';
import { fieldsOf } from '../framework/settings.ts';
import { answerOf, nextStepsOf } from '../operations/answer.ts';
import { addBlankRecord, createDataset, deleteRows, editCells, excludePasses } from '../operations/edit.ts';
import { DOWNLOAD_SOURCES } from '../operations/download-sources.ts';
import { listExamples } from '../operations/example.ts';
import { originalAt } from '../operations/output.ts';
import { settingsToday } from '../operations/repeat.ts';
import { isDue } from '../operations/rerun.ts';
import { rolesOf } from '../operations/role.ts';
import { runInWords } from '../operations/run-in-words.ts';
import { datasetById, excludedPasses, hasPass, listDatasets, type Dataset } from '../store/datasets.ts';
import { listStandings, traceInputs } from '../store/freshness.ts';
import { listStages } from '../store/guides.ts';
import { historyLabels } from '../store/history.ts';
import { builtInSystems } from '../reference-data.ts';
import { listNames, NAME_LISTS } from '../store/names.ts';
import { checkIfSmall, createProject, withProject, type Project } from '../store/project-file.ts';
import { listParts, requireRun } from '../store/runs.ts';
import { VIEWS } from '../views/index.ts';
import { previewRequest } from './import-request.ts';
import { jobRequest, runRequest } from './job-request.ts';
import { keepingRouter } from './keeping-router.ts';
import { pictureRequest, savePicture } from './picture.ts';
import { ofProject, procedure, router, type ApiContext } from './procedure.ts';
import { tableRouter } from './table-router.ts';
import { listFolder, recentProjects, rememberedLayout, rememberProject } from './user-files.ts';

const ofDataset = ofProject.extend({ dataset: z.int() });
const ofRun = ofProject.extend({ run: z.string() });

function changing<Result>(
  { reader }: ApiContext,
  input: z.output<typeof ofDataset>,
  change: (project: Project, dataset: Dataset) => Result,
): Promise<Result> {
  return reader.changing(input.project, (project) => {
    const dataset = datasetById(project, input.dataset);
    if (dataset.runId !== null) throw new InputError("A run's results cannot be changed.");
    return change(project, dataset);
  });
}

/** Everything that the window can ask for. It is private to the window, and may change between releases. */
export const apiRouter = router({
  about: procedure.query(({ ctx }) => ({
    version: VERSION,
    startup: ctx.startup,
    folder: ctx.startup.folder ?? process.cwd(),
    layout: rememberedLayout(),
    recent: recentProjects().map((path) => ({ path, name: basename(path) })),
    examples: listExamples().map(({ name, title, description }) => ({ name, title, description })),
    formats: listFormats(),
    writers: FORMATS.flatMap(({ name, extensions: [extension], writer }) =>
      writer ? [{ name, extension, kind: writer.kind }] : [],
    ),
    methods: METHODS.map(({ name, title, description, settings, hasArcs = false }) => ({
      name,
      title,
      description,
      hasArcs,
      fields: fieldsOf(settings),
    })),
  })),
  files: {
    list: procedure.input(z.string()).query(({ input }) => listFolder(input)),
    exists: procedure.input(z.string()).query(({ input }) => existsSync(input)),
    original: procedure
      .input(ofProject.extend({ path: z.string() }))
      .query(({ input }) => withProject(input.project, (project) => originalAt(project, input.path))),
    receive: procedure
      .input(z.instanceof(FormData))
      .mutation(({ ctx, input }) => ctx.dropped.receive(z.instanceof(File).parse(input.get('file')))),
    savePicture: procedure.input(pictureRequest).mutation(({ input }) => savePicture(input)),
  },
  project: {
    create: procedure.input(ofProject).mutation(({ input }) => createProject(input.project)),
    open: procedure.input(ofProject).mutation(async ({ ctx, input }) => {
      ctx.reader.forget();
      const path = resolve(input.project);
      const notes: string[] = [];
      await withProject(path, checkIfSmall, (note) => notes.push(note));
      rememberProject(path);
      return { path, name: basename(path), folder: dirname(path), notes };
    }),
    names: procedure
      .input(ofProject.extend({ list: z.enum(NAME_LISTS) }))
      .query(({ input }) => withProject(input.project, (project) => listNames(project, input.list))),
    contents: procedure.input(ofProject).query(({ input }) =>
      withProject(input.project, (project) => ({
        datasets: listDatasets(project).map((dataset) => ({ ...dataset, noun: VIEWS[dataset.kind].noun })),
        runs: listStandings(project).map((run) => ({
          id: run.id,
          name: run.name,
          method: run.method,
          /** The id that it shares with its reruns. */
          original: run.original ?? run.id,
          lead: run.headline[0],
          hasSurface: hasSurface(run.sections),
          stale: run.stale,
          replacedBy: run.replacedBy,
          isDue: isDue(run),
          /** The data sets that it read, under the names in its tables. */
          datasets: traceInputs(project, run).flatMap(({ input, entry }) =>
            entry && 'kind' in entry ? [{ name: input.name, id: entry.id }] : [],
          ),
        })),
        stages: listStages(project),
        history: historyLabels(project),
        excludedPasses: excludedPasses(project),
      })),
    ),
  },
  dataset: {
    view: procedure.input(ofDataset).query(({ ctx, input }) => ctx.reader.ask('view', input.project, input)),
    roles: procedure
      .input(ofDataset)
      .query(({ input }) =>
        withProject(input.project, (project) => rolesOf(project, datasetById(project, input.dataset))),
      ),
    create: procedure
      .input(
        ofProject.extend({ kind: z.enum(['stations', 'ties', 'blocks']), layout: z.string().optional() }),
      )
      .mutation(({ ctx, input }) =>
        ctx.reader.changing(input.project, (project) => createDataset(project, input.kind, input.layout).id),
      ),
    edit: procedure
      .input(
        ofDataset.extend({
          cells: z.array(z.object({ record: z.int(), column: z.string(), text: z.string() })),
        }),
      )
      .mutation(({ ctx, input }) =>
        changing(ctx, input, (project, dataset) => editCells(project, dataset, input.cells)),
      ),
    addRow: procedure.input(ofDataset).mutation(({ ctx, input }) => changing(ctx, input, addBlankRecord)),
    deleteRows: procedure
      .input(ofDataset.extend({ records: z.array(z.int()) }))
      .mutation(({ ctx, input }) =>
        changing(ctx, input, (project, dataset) => deleteRows(project, dataset, input.records)),
      ),
    hasPass: procedure
      .input(ofProject.extend({ pass: z.int() }))
      .query(({ input }) => withProject(input.project, (project) => hasPass(project, input.pass))),
    excludePass: procedure
      .input(ofProject.extend({ pass: z.int(), excluded: z.boolean() }))
      .mutation(({ ctx, input }) =>
        ctx.reader.changing(input.project, (project) => excludePasses(project, [input.pass], input.excluded)),
      ),
  },
  run: {
    estimate: procedure.input(runRequest).query(({ ctx, input }) => ctx.jobs.estimate(input)),
    get: procedure.input(ofRun).query(({ input }) =>
      withProject(input.project, (project) => {
        const run = requireRun(project, input.run);
        return {
          ...runInWords(run),
          answer: answerOf(project, run),
          nextSteps: nextStepsOf(project, run),
          parts: listParts(project, run.id),
          today: settingsToday(project, run),
        };
      }),
    ),
    part: procedure
      .input(ofProject.extend({ runId: z.int(), name: z.string() }))
      .query(({ ctx, input }) => ctx.reader.ask('part', input.project, input)),
    shapes: procedure
      .input(ofProject.extend({ runId: z.int() }))
      .query(({ ctx, input }) => ctx.reader.ask('shapes', input.project, input)),
  },
  table: tableRouter,
  keeping: keepingRouter,
  data: {
    preview: procedure.input(previewRequest).query(({ ctx, input }) => ctx.jobs.preview(input)),
    holdings: procedure.input(ofProject).query(({ ctx, input }) => ctx.jobs.holdings(input.project)),
    systems: procedure.input(z.string()).query(({ input }) => searchSystems(builtInSystems(), input)),
    sources: procedure.query(() => DOWNLOAD_SOURCES),
  },
  jobs: {
    // A run must see the edit that its click has ended.
    start: procedure
      .input(jobRequest)
      .mutation(({ ctx, input }) => ctx.reader.inTurn(() => Promise.resolve(ctx.jobs.start(input)))),
    cancel: procedure.input(z.int()).mutation(({ ctx, input }) => ctx.jobs.cancel(input)),
    watch: procedure.query(({ ctx, signal }) => ctx.jobs.watch(signal)),
  },
});

export type Api = typeof apiRouter;
