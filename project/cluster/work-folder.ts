import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DefaultDeserializer, serialize } from 'node:v8';
import { onDisk, writeWhole } from '../disk.ts';

const CHECKSUM_BYTES = 32;

const checksumOf = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

const { _readHostObject: readView } = DefaultDeserializer.prototype as unknown as {
  _readHostObject: (this: DefaultDeserializer) => Float64Array;
};

/** Node's own makes each array a view of the file, so that the smallest would keep all of it in memory. */
class CopyingDeserializer extends DefaultDeserializer {
  _readHostObject(): Float64Array {
    return readView.call(this).slice();
  }
}

/** The files by which tasks and combining jobs talk. Each has one writer, and appears whole or not at all. */
export class WorkFolder {
  readonly path: string;

  constructor(jobFolder: string) {
    this.path = join(jobFolder, 'work');
  }

  names(): string[] {
    return existsSync(this.path) ? onDisk('read', this.path, () => readdirSync(this.path)) : [];
  }

  has(name: string): boolean {
    return existsSync(join(this.path, name));
  }

  /** Keeps every bit of every number. */
  write(name: string, value: unknown): void {
    const bytes = serialize(value);
    writeWhole(join(this.path, name), Buffer.concat([checksumOf(bytes), bytes]));
  }

  /** A damaged file is removed, and counts as missing: all of them can be made again. */
  read<Value>(name: string): Value | undefined {
    if (!this.has(name)) return undefined;
    const path = join(this.path, name);
    const file = onDisk('read', path, () => readFileSync(path));
    const bytes = file.subarray(CHECKSUM_BYTES);
    if (!checksumOf(bytes).equals(file.subarray(0, CHECKSUM_BYTES))) return void this.remove(name);
    const deserializer = new CopyingDeserializer(bytes);
    deserializer.readHeader();
    return deserializer.readValue() as Value;
  }

  /** Without a name, the whole folder. */
  remove(name: string = ''): void {
    const path = join(this.path, name);
    onDisk('remove', path, () => rmSync(path, { force: true, recursive: true }));
  }
}
