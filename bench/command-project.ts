// A project that the benchmarks work on as a user does: by the command, in a fresh process for each step.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import type { Estimate } from '../project/framework/method.ts';
import { inScratchFolder, runPlumbline, type Measured } from './setup.ts';

export type Settings = Readonly<Record<string, string | number | boolean | undefined>>;

export interface MeasuredRun extends Measured {
  readonly summary: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

/** An estimate may be this many times too large or too small. */
const ESTIMATE_FACTOR = 2;

/** The rows of a table of numbers. An empty cell is null. */
export function readRows<Row>(path: string): Row[] {
  const options = { header: true, dynamicTyping: true, skipEmptyLines: true };
  return Papa.parse<Row>(readFileSync(path, 'utf8'), options).data;
}

/** Prints what was expected beside what was measured, and fails the benchmark if they are too far apart. */
export function judgeEstimate(
  expected: Estimate,
  { seconds, peakBytes }: Pick<Measured, 'seconds' | 'peakBytes'>,
): void {
  console.log(
    `Estimated; measured      ${expected.seconds.toFixed(1)} s, ${(expected.bytes / 1e9).toFixed(2)} GB; ${seconds.toFixed(1)} s, ${(peakBytes / 1e9).toFixed(2)} GB (within ${ESTIMATE_FACTOR} times)`,
  );
  const ratios = [expected.seconds / seconds, expected.bytes / peakBytes];
  if (!ratios.every((ratio) => ratio <= ESTIMATE_FACTOR && ratio >= 1 / ESTIMATE_FACTOR))
    process.exitCode = 1;
}

export class CommandProject {
  readonly folder: string;
  readonly path: string;
  /** What all the steps so far have taken, but for estimates. */
  seconds: number = 0;

  constructor(folder: string) {
    this.folder = folder;
    this.path = join(folder, 'bench.plumb');
    this.#step(['new', this.path]);
  }

  #step(words: readonly (string | number)[]): Measured {
    const measured = runPlumbline(words);
    this.seconds += measured.seconds;
    return measured;
  }

  /** Writes a file beside the project, and returns its path. */
  write(name: string, text: string): string {
    writeFileSync(join(this.folder, name), text);
    return join(this.folder, name);
  }

  import(...words: readonly string[]): Measured {
    return this.#step(['import', this.path, ...words]);
  }

  runWords(method: string, settings: Settings): string[] {
    return [
      'run',
      this.path,
      method,
      '--json',
      '--settings',
      this.write('settings.json', JSON.stringify(settings)),
    ];
  }

  run(method: string, settings: Settings, ...flags: readonly (string | number)[]): MeasuredRun {
    const measured = this.#step([...this.runWords(method, settings), ...flags]);
    return { ...measured, ...(JSON.parse(measured.output) as Pick<MeasuredRun, 'summary' | 'warnings'>) };
  }

  estimate(method: string, settings: Settings): Estimate {
    return JSON.parse(runPlumbline([...this.runWords(method, settings), '--estimate']).output) as Estimate;
  }

  /** Exports a table of the last run. */
  table<Row>(name: string): Row[] {
    const path = join(this.folder, `${name}.csv`);
    this.#step(['export', this.path, 'last', path, '--table', name]);
    return readRows(path);
  }
}

export function inCommandProject<Result>(
  work: (project: CommandProject) => Result | Promise<Result>,
): Promise<Result> {
  return inScratchFolder(async (folder) => work(new CommandProject(folder)));
}
