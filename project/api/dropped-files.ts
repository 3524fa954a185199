import { mkdtempSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

/** A browser gives a dropped file's bytes but not its path, so the import reads a copy that lasts as long as the host. */
export class DroppedFiles {
  #folder: string | undefined;

  /** Resolves to the copy's path. It keeps the file's name, which names the data set. */
  async receive(file: File): Promise<string> {
    this.#folder ??= mkdtempSync(join(tmpdir(), 'plumbline-dropped-'));
    const path = join(await mkdtemp(join(this.#folder, 'file-')), basename(file.name));
    await writeFile(path, await file.bytes());
    return path;
  }

  async close(): Promise<void> {
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true });
  }
}
