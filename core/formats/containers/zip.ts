import { InputError, messageOf } from '../../input-error.ts';

export interface ZipMember {
  readonly path: string;
  /** Unpacked, in bytes. Reading fails if there are more. */
  readonly size: number;
  read(): Promise<Uint8Array>;
}

export function isZip(bytes: Uint8Array): boolean {
  return [0x50, 0x4b, 3, 4].every((byte, place) => bytes[place] === byte);
}

function refuseDamaged(error: unknown): never {
  throw new InputError(`the zip data are cut short or damaged (${messageOf(error)}). Fetch the file again.`);
}

/** All but the folders. Nothing is unpacked until it is read. */
export async function listZip(bytes: Uint8Array): Promise<ZipMember[]> {
  const { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } = await import('@zip.js/zip.js');
  const reader = new ZipReader(new Uint8ArrayReader(bytes), { checkCrc32: true, useWebWorkers: false });
  const entries = await reader.getEntries().catch(refuseDamaged);
  if (entries.some(({ encrypted }) => encrypted))
    throw new InputError('the zip archive has a password. Unpack it, and import its files.');
  return entries
    .filter((entry) => !entry.directory)
    .map((entry) => ({
      path: entry.filename.replaceAll('\\', '/'),
      size: entry.uncompressedSize,
      read: () => entry.getData(new Uint8ArrayWriter()).catch(refuseDamaged),
    }));
}
