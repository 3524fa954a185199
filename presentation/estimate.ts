export function formatEstimate({
  seconds,
  bytes,
}: {
  readonly seconds: number;
  readonly bytes: number;
}): string {
  const rounded = (value: number): number => Number(value.toPrecision(value < 10 ? 1 : 2));
  const time =
    seconds < 90
      ? `${rounded(seconds)} s`
      : seconds < 5400
        ? `${rounded(seconds / 60)} min`
        : `${rounded(seconds / 3600)} h`;
  return `About ${time} and ${(bytes / 1e9).toFixed(1)} GB.`;
}
