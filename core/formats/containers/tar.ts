import { counted, InputError } from '../../input-error.ts';
import type { BinaryFile } from '../format.ts';

const MAXIMUM_MEMBERS = 1e5;

/** POSIX and GNU tar sign their headers, whose fields end in zero bytes. */
export function isTar(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(257, 262)) === 'ustar' && bytes.subarray(0, 512).includes(0);
}

/** All but the folders, under their paths. A link is a member without bytes. */
export async function readTar(bytes: Uint8Array): Promise<BinaryFile[]> {
  const { unpackTar } = await import('modern-tar');
  let count = 0;
  const filter = ({ type }: { type?: string }): boolean => {
    if (++count > MAXIMUM_MEMBERS)
      throw new InputError(`it holds more than the limit of ${counted(MAXIMUM_MEMBERS, 'file')}.`);
    return type !== 'directory';
  };
  try {
    const members = await unpackTar(bytes, { strict: true, filter });
    return members.map(({ header, data = new Uint8Array() }) => ({ name: header.name, bytes: data }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError('the tar archive is cut short or damaged. Fetch the file again.');
  }
}
