import { InputError } from '../../input-error.ts';

// POSIX ustar, with the long names of GNU tar and of pax.

export interface Member {
  readonly name: string;
  readonly bytes: Uint8Array;
}

const BLOCK = 512;
const MAXIMUM_MEMBERS = 1e5;

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).split('\0', 1)[0];
const octal = (bytes: Uint8Array): number => Number(`0o${textOf(bytes).trim()}`);

export function isTar(bytes: Uint8Array): boolean {
  return textOf(bytes.subarray(257, 262)) === 'ustar' && bytes.subarray(0, BLOCK).includes(0);
}

function isSound(header: Uint8Array): boolean {
  // The checksum counts its own field as spaces.
  const sum = header.reduce((total, byte, place) => total + (place >= 148 && place < 156 ? 32 : byte), 0);
  return sum === octal(header.subarray(148, 156));
}

/** All but the folders. Nothing is copied, and a link is a member without bytes. */
export function readTar(bytes: Uint8Array): Member[] {
  const members: Member[] = [];
  let longName: string | undefined;
  for (let place = 0; ;) {
    const header = bytes.subarray(place, place + BLOCK);
    if (header.length === BLOCK && header.every((byte) => byte === 0)) return members;
    const size = octal(header.subarray(124, 136));
    if (!isSound(header) || !(place + BLOCK + size <= bytes.length))
      throw new InputError('the tar archive is cut short or damaged. Fetch the file again.');
    const body = bytes.subarray(place + BLOCK, place + BLOCK + size);
    place += BLOCK * (1 + Math.ceil(size / BLOCK));
    const type = String.fromCharCode(header[156]);
    if (type === 'L') longName = textOf(body);
    else if (type === 'x') longName = /^\d+ path=(.*)$/m.exec(textOf(body))?.[1];
    else if (type !== 'g' && type !== 'K') {
      const name = longName ?? textOf(header.subarray(0, 100));
      longName = undefined;
      if (type !== '5') members.push({ name, bytes: body });
      if (members.length > MAXIMUM_MEMBERS)
        throw new InputError(
          `it holds more than the limit of ${MAXIMUM_MEMBERS.toLocaleString('en-US')} files.`,
        );
    }
  }
}
