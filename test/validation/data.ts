import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readFile } from '../support/any-file.ts';
import { readUtf8Lines } from '../../core/formats/containers/lines.ts';
import { installedPath } from '../../project/installation.ts';

const folder = resolve(process.env.PLUMBLINE_DATA ?? installedPath('../shared/data'));

/** The longest cases, and those that repeat a check on further data, would take CI past its time. `PLUMBLINE_FULL=1` adds them. */
export const isFull = Boolean(process.env.PLUMBLINE_FULL);
export const further = (...cases) => (isFull ? cases : []);

/** A file of the validation data. Without it, validation fails: it never skips. */
export function data(name: string): string {
  if (!existsSync(join(folder, name)))
    throw new Error(
      `${join(folder, name)} is missing. Set PLUMBLINE_DATA to the folder of validation data: see docs/validation.md.`,
    );
  return join(folder, name);
}

export const recordsOf = (name) => readFile(readFileSync(data(name))).contents.records;
export const linesOf = (name) => readUtf8Lines(readFileSync(data(name))).filter((line) => line.trim() !== '');
