/** Characters from `start` up to `end`. */
export interface CharacterSpan {
  start: number;
  end: number;
}

const WIDEST_LINE = 2000;

/** The stretches between the places that are blank in every line. */
function filledSpans(lines: readonly string[]): CharacterSpan[] {
  const isFilled = new Uint8Array(WIDEST_LINE + 1);
  for (const line of lines) {
    if (line.length > WIDEST_LINE) return [];
    for (let place = 0; place < line.length; place++) if (line[place] !== ' ') isFilled[place] = 1;
  }
  const spans: CharacterSpan[] = [];
  for (let start = isFilled.indexOf(1); start >= 0; start = isFilled.indexOf(1, spans[spans.length - 1].end))
    spans.push({ start, end: isFilled.indexOf(0, start) });
  return spans;
}

export function cut(line: string, spans: readonly CharacterSpan[]): string[] {
  return spans.map(({ start, end }) => line.slice(start, end).trim());
}

/**
 * A span for each heading. One without a heading, such as the second words of names, joins its nearer neighbour.
 * Between equals, whole numbers before a heading that `isAngle` are its degrees and minutes.
 */
export function spansUnder(
  header: string,
  rows: readonly string[],
  isAngle: (heading: string) => boolean,
): CharacterSpan[] {
  const spans = filledSpans([header].concat(rows));
  const findOrphan = (): number => cut(header, spans).indexOf('');
  for (let orphan = findOrphan(); orphan >= 0 && spans.length > 1; orphan = findOrphan()) {
    const before = spans[orphan].start - (spans[orphan - 1]?.end ?? -Infinity);
    const after = (spans[orphan + 1]?.start ?? Infinity) - spans[orphan].end;
    const headings = cut(header, spans);
    const opensAngle =
      before === after &&
      !isAngle(headings[orphan - 1]) &&
      isAngle(headings.slice(orphan).find(Boolean) ?? '') &&
      rows.every((row) => /^[+-]?[\d ]+$/.test(cut(row, [spans[orphan]])[0]));
    const first = before <= after && !opensAngle ? orphan - 1 : orphan;
    spans.splice(first, 2, { start: spans[first].start, end: spans[first + 1].end });
  }
  return spans;
}

/** Null unless the rows fall into `count` columns, parted by one blank or else by two. */
export function spansOfCount(count: number, rows: readonly string[]): CharacterSpan[] | null {
  const spans = filledSpans(rows);
  const wide: CharacterSpan[] = [];
  for (const span of spans) {
    if (span.start - 1 === wide.at(-1)?.end) wide[wide.length - 1].end = span.end;
    else wide.push({ ...span });
  }
  return [spans, wide].find(({ length }) => length === count) ?? null;
}
