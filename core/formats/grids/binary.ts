import { InputError } from '../../input-error.ts';

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const opensWith = (bytes: Uint8Array, signature: string): boolean =>
  [...signature].every((letter, place) => bytes[place] === letter.charCodeAt(0));

export function checkLength(format: string, { length }: Uint8Array, promised: number): void {
  if (length !== promised)
    throw new InputError(
      `this ${format} file has ${length} bytes, and its header promises ${promised}${length < promised ? ', so it is cut short' : ''}.`,
    );
}

/** Whatever a library, or a reading past the end, throws in `read` is blamed on the file. */
export async function unlessDamaged<Result>(
  format: string,
  read: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`this ${format} file is cut short or damaged. Fetch it again.`, { cause: error });
  }
}
