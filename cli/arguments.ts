import { InvalidArgumentError, Option } from 'commander';
import { readNumber } from '../core/formats/numbers.ts';
import { messageOf } from '../core/input-error.ts';

function numberIn(text: string): number {
  try {
    return readNumber(text, 'It');
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

/** A parser for commander that takes numbers within a range. */
export function numberArgument(lowest: number, highest: number, isWhole: boolean): (text: string) => number {
  return (text) => {
    const value = numberIn(text);
    if (value >= lowest && value <= highest && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(
      `It must be a ${isWhole ? 'whole ' : ''}number from ${lowest} to ${highest}.`,
    );
  };
}

export function workersFlag(): Option {
  return new Option(
    '--workers <count>',
    'worker threads (default: one a core); the result does not depend on it',
  ).argParser(numberArgument(1, 256, true));
}
