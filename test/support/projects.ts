import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Papa from 'papaparse';
import { afterAll, expect, vi } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { runResident } from './resident.ts';

/** A folder that lasts as long as the test file, holds the user's own files too, and has the built command working in it. */
export function sandbox() {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-'));
  const path = (name) => join(folder, name);
  vi.stubEnv('PLUMBLINE_HOME', path('home'));
  afterAll(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true, force: true });
  });
  /** The arguments of `spawn`, for a test of the process itself: its signals, pipes or environment. */
  const command = (...words) => [
    process.execPath,
    [installedPath('cli/launcher.js'), ...words.flat().map(String)],
    { cwd: folder, encoding: 'utf8', stdio: 'pipe' },
  ];
  const attempt = (...words) => runResident(folder, words.flat().map(String));
  const plumbline = (...words) => {
    const { status, stdout, stderr } = attempt(...words);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const read = (name) => readFileSync(path(name), 'utf8');
  return {
    path,
    command,
    attempt,
    plumbline,
    read,
    write: (name, contents) => (writeFileSync(path(name), contents), name),
    /** `flags` are separated by spaces. */
    run: (project, flags) => JSON.parse(plumbline('run', project, flags.split(' '), '--json')),
    table(project, source, name) {
      plumbline('export', project, source, 'table.csv', name ? ['--table', name] : []);
      return Papa.parse(read('table.csv'), {
        header: true,
        dynamicTyping: (column) => column !== 'time',
        skipEmptyLines: true,
      }).data;
    },
  };
}

export const toCsv = (rows) => `${Papa.unparse(rows, { newline: '\n' })}\n`;
export const rms = (values) =>
  Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

/** For operations that are called in process. */
export const QUIET_JOB = { signal: new AbortController().signal, progress: () => undefined, workers: 1 };
