import type { OrientationTable } from '../../core/earth/orientation.ts';
import { withSubdailyRotation } from '../../core/earth/subdaily.ts';
import { requireWholeField, type GravityModel } from '../../core/field/harmonics.ts';
import type { DataKind } from '../../core/formats/contents.ts';
import { rolesOfKind } from '../../core/formats/roles.ts';
import { counted, InputError, listSome } from '../../core/input-error.ts';
import { earthFixed } from '../../core/orbit/celestial-ephemeris.ts';
import type { Ephemeris } from '../../core/orbit/ephemeris.ts';
import { gatherElements } from '../../core/orbit/element-histories.ts';
import { nameApart } from '../../core/orbit/orbit-pieces.ts';
import type { Grid, Table } from '../../presentation/table.ts';
import { BUILT_IN_MODEL, builtInModel, orientationTable } from '../reference-data.ts';
import type { GridHead } from '../store/codecs.ts';
import {
  contentChecksum,
  gridHeads,
  listDatasets,
  readRecords,
  readWithChecksum,
  type Dataset,
  type Stored,
} from '../store/datasets.ts';
import { traceInputs } from '../store/freshness.ts';
import { readImportedForms } from '../store/imported-rows.ts';
import type { Project } from '../store/project-file.ts';
import {
  findRun,
  listParts,
  listRuns,
  readPart,
  runChecksum,
  type InputRecord,
  type Run,
} from '../store/runs.ts';

const same = (first: string, second: string): boolean => first.toLowerCase() === second.toLowerCase();

export class UnknownNameError extends InputError {
  readonly wanted: string;

  constructor(wanted: string, message: string) {
    super(message);
    this.wanted = wanted;
  }
}

/** A method's view of the project. It keeps the record of what was read, and the run's warnings. */
export class Inputs {
  readonly warnings: string[] = [];
  readonly records: InputRecord[] = [];
  /** By their keys, the settings that were decided while reading, in words. */
  readonly decided: Record<string, string> = {};
  readonly #project: Project;
  readonly #datasets: readonly Dataset[];
  readonly #read = new Set<Dataset>();
  #satelliteNames: string[] | undefined;
  #hasSimulatedRun = false;

  constructor(project: Project) {
    this.#project = project;
    this.#datasets = listDatasets(project);
  }

  /** The same project, for looking at candidates: what is read through it is no input, and its warnings are dropped. */
  aside(): Inputs {
    return new Inputs(this.#project);
  }

  warn(message: string): void {
    if (!this.warnings.includes(message)) this.warnings.push(message);
  }

  /** Says what stood for a setting, in case it was left automatic. The first word on it holds. */
  decide(key: string, words: string): void {
    this.decided[key] ??= words;
  }

  get isSimulated(): boolean {
    return this.#hasSimulatedRun || [...this.#read].some(({ simulated }) => simulated);
  }

  get hasRealTracking(): boolean {
    return [...this.#read].some(
      ({ kind, simulated }) => !simulated && (kind === 'doppler' || kind === 'orbit'),
    );
  }

  /** The project's own data sets of a kind, without the products of runs. */
  list(kind: DataKind): Dataset[] {
    return this.listWithProducts(kind).filter(({ runId }) => runId === null);
  }

  listWithProducts(kind: DataKind): Dataset[] {
    return this.#datasets.filter((dataset) => dataset.kind === kind);
  }

  /** What runs have made of a kind, oldest first. */
  products(kind: DataKind): Dataset[] {
    return this.#datasets.filter((dataset) => dataset.kind === kind && dataset.runId !== null);
  }

  /** By its name, its run's name, or the name of the file that it came from. */
  find(kinds: readonly DataKind[], name: string): Dataset | undefined {
    const candidates = this.#datasets.filter(({ kind }) => kinds.includes(kind));
    return (
      candidates.find((dataset) => same(dataset.name, name)) ??
      candidates.find(({ source }) => same(source, name))
    );
  }

  /** The entries of a list of data sets. A comma that is part of a name divides nothing. */
  namesIn(list: string | undefined): string[] {
    const pieces = (list ?? '').split(',');
    const names: string[] = [];
    while (pieces.length > 0) {
      const joined = (count: number): string => pieces.slice(0, count).join(',').trim();
      const count =
        pieces.findLastIndex((_, last) => this.#datasets.some(({ name }) => same(name, joined(last + 1)))) +
          1 || 1;
      names.push(joined(count));
      pieces.splice(0, count);
    }
    return names.filter(Boolean);
  }

  require(kinds: readonly DataKind[], name: string, what: string): Dataset {
    const dataset = this.find(kinds, name);
    if (dataset) return dataset;
    const namesake = this.#datasets.find((other) => other.runId === null && same(other.name, name));
    const roles = rolesOfKind(namesake?.kind ?? '').filter((role) => kinds.includes(role));
    // A grid stays a grid, whatever quantity it is given.
    if (namesake && roles.length > 0 && (namesake.kind !== 'grid' || roles[0] === 'terrain'))
      throw new UnknownNameError(
        name,
        `The project has no ${what} named ${name}: its role is ${namesake.kind}. Change its role to ${roles.join(' or ')}.`,
      );
    const known = this.#datasets
      .filter(({ kind }) => kinds.includes(kind))
      .map((candidate) => candidate.name);
    throw new UnknownNameError(
      name,
      `The project has no ${what} named ${name}. ${known.length > 0 ? `It has: ${listSome(known, 20)}.` : 'Import one first.'}`,
    );
  }

  /** The data sets of a list, each of which must exist. */
  named(kinds: readonly DataKind[], list: string | undefined, what: string): Dataset[] {
    return this.namesIn(list).map((name) => this.require(kinds, name, what));
  }

  /** As `named`; but without a list, all the project's own of these kinds. */
  namedOrAll(kinds: readonly DataKind[], list: string | undefined, what: string): Dataset[] {
    const named = this.named(kinds, list, what);
    return named.length > 0 ? named : kinds.flatMap((kind) => this.list(kind));
  }

  /** The data sets of these kinds that have become inputs, as a list. It is empty if there are none. */
  namesRead(...kinds: readonly DataKind[]): string {
    const names = [...this.#read].filter(({ kind }) => kinds.includes(kind)).map(({ name }) => name);
    return [...new Set(names)].join(', ');
  }

  /** A data set counts as an input if any of its records is wanted. Orbits come Earth-fixed, and named apart. */
  read<Kind extends DataKind>(
    kind: Kind,
    datasets: readonly Dataset[] = this.list(kind),
    isWanted: (record: Stored<Kind>) => boolean = () => true,
  ): Stored<Kind>[] {
    if (kind === 'orbit') return this.#readOrbits(datasets, (orbit) => isWanted(orbit as never)) as never[];
    const parts = datasets.map((dataset) => {
      const { records: filled, checksum } = readWithChecksum(this.#project, kind, dataset);
      if (filled.length < dataset.count)
        this.warn(
          `Left out ${counted(dataset.count - filled.length, 'new row')} of ${dataset.name}, not yet filled in.`,
        );
      const records = filled.filter(isWanted);
      if (records.length > 0) this.use(dataset, checksum);
      return records;
    });
    return ([] as Stored<Kind>[]).concat(...parts);
  }

  /** By their ids, how the edited records of a data set were imported. */
  importedForms(dataset: Dataset): ReadonlyMap<number, object | null> {
    return readImportedForms(this.#project, dataset);
  }

  /** Makes an input of a data set that was read `aside`. */
  use(dataset: Dataset, checksum: string | null = dataset.checksum): void {
    if (this.#read.has(dataset)) return;
    this.#read.add(dataset);
    const { name, kind, source, notes } = dataset;
    this.records.push({
      name,
      kind,
      source,
      checksum: checksum ?? contentChecksum(this.#project, dataset),
      ...(notes.length > 0 && { notes }),
    });
  }

  #readOrbits(datasets: readonly Dataset[], isWanted: (orbit: Ephemeris) => boolean): Stored<'orbit'>[] {
    const stored = datasets.flatMap((dataset) =>
      readRecords(this.#project, 'orbit', dataset.id).map((orbit) => ({ ...orbit, dataset })),
    );
    const renamed: string[] = [];
    const orbits = nameApart(stored, ({ dataset }) => dataset.name).flatMap(
      ({ dataset, ...orbit }, place) => {
        if (!isWanted(orbit)) return [];
        if (orbit.satellite !== stored[place].satellite) renamed.push(orbit.satellite);
        this.use(dataset);
        return { ...orbit, ...this.#earthFixed(orbit, dataset) };
      },
    );
    if (renamed.length > 0)
      this.warn(
        `Orbits of one name cannot be of one satellite, so they are kept apart: ${listSome(renamed)}.`,
      );
    return orbits;
  }

  #earthFixed(orbit: Ephemeris, { name }: Dataset): Ephemeris {
    try {
      return earthFixed(orbit, (origin, duration) => {
        const span = this.orientation().span(origin, duration);
        if (span.quality === 'predicted')
          this.warn(`${name} was made Earth-fixed with predicted Earth orientation.`);
        return withSubdailyRotation(span, duration);
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${name} is inertial, and cannot be made Earth-fixed. ${error.message}`);
    }
  }

  /** The names in the project's orbits and element sets. Looking at them does not make them inputs. */
  satelliteNames(): string[] {
    return (this.#satelliteNames ??= [
      ...this.list('orbit').flatMap(({ id }) =>
        readRecords(this.#project, 'orbit', id).map(({ satellite }) => satellite),
      ),
      ...gatherElements(
        this.list('elements').flatMap(({ id }) => readRecords(this.#project, 'elements', id)),
      ).map(({ name }) => name),
    ]);
  }

  /** What a data set's grids hold, and where. Looking does not make it an input. */
  gridHeads({ id }: Dataset): GridHead[] {
    return gridHeads(this.#project, id);
  }

  /** An earlier run, whose results this one builds on. */
  run(name: string, method: string): Run {
    const run = findRun(this.#project, name);
    if (!run) {
      const known = this.runs().flatMap((other) => (other.method === method ? other.name : []));
      throw new UnknownNameError(
        name,
        `There is no run ${name}. The ${method} runs are: ${listSome(known, 20) || 'none yet'}.`,
      );
    }
    if (run.method !== method)
      throw new UnknownNameError(name, `${run.name} is a ${run.method} run, not a ${method} run.`);
    if (!this.records.some((record) => record.kind === 'run' && record.name === run.name))
      this.records.push({ name: run.name, kind: 'run', source: `${method} run`, checksum: runChecksum(run) });
    this.#hasSimulatedRun ||= run.simulated;
    return run;
  }

  /** Oldest first. Looking at runs and their parts does not make them inputs: `run` does. */
  runs(): Run[] {
    return listRuns(this.#project);
  }

  part(run: Run, name: string): Table | Grid | undefined {
    return listParts(this.#project, run.id).some((part) => part.name === name)
      ? readPart(this.#project, run.id, name)
      : undefined;
  }

  /** What the data set that an earlier run knew by `name` is called now. */
  nameToday(run: Run, name: string): string {
    return traceInputs(this.#project, run).find(({ input }) => input.name === name)?.entry?.name ?? name;
  }

  #builtIn(name: string, kind: DataKind): void {
    if (!this.records.some((record) => record.name === name))
      this.records.push({ name, kind, source: 'built in', checksum: null });
  }

  /** Without a name: the model imported last, or else the built-in one. It is returned under the name that selects it. */
  modelOrDifference(name: string | undefined): GravityModel {
    const chosen = name ?? this.list('model').at(-1)?.name ?? BUILT_IN_MODEL;
    const byHeader = (): Dataset | undefined =>
      this.list('model').find(({ id }) => same(readRecords(this.#project, 'model', id)[0].name, chosen));
    const dataset =
      this.find(['model'], chosen) ??
      (same(chosen, BUILT_IN_MODEL)
        ? null
        : (byHeader() ?? this.require(['model'], chosen, 'gravity model')));
    if (dataset) return { ...this.read('model', [dataset])[0], name: dataset.name };
    this.#builtIn(BUILT_IN_MODEL, 'model');
    return builtInModel();
  }

  /** As `modelOrDifference`, for all that needs the Earth's whole field. */
  model(name: string | undefined): GravityModel {
    return requireWholeField(this.modelOrDifference(name));
  }

  orientation(): OrientationTable {
    this.#builtIn('IERS C04, 1962 to 2022', 'orientation');
    return orientationTable(this.list('orientation').map((dataset) => this.read('orientation', [dataset])));
  }
}
