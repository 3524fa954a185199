import { InvalidArgumentError } from 'commander';

/** A parser for commander that takes numbers within a range. */
export function numberArgument(lowest: number, highest: number, isWhole: boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= lowest && value <= highest && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(
      isWhole ? `It must be a whole number from ${lowest} to ${highest}.` : 'It must be a number.',
    );
  };
}
