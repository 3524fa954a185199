import { InputError } from '../../core/input-error.ts';
import { partsOf, type Figure } from '../../presentation/figures.ts';
import { figureFile, PNG_WIDTH } from '../../presentation/svg/figure.ts';
import type { Project } from '../store/project-file.ts';
import { readPart, type Run } from '../store/runs.ts';

const keyOf = (title: string): string => title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '');

export function drawStored(project: Project, run: Run, figure: Figure, credit?: string): string {
  return figureFile(
    figure,
    new Map(partsOf(figure).map((part) => [part, readPart(project, run.id, part)])),
    credit,
  );
}

/** `name` is a title, whatever its case and punctuation, or a number from 1. */
export async function figureOfRun(
  project: Project,
  run: Run,
  credit: string,
  format: string,
  name: string = '1',
): Promise<string | Uint8Array> {
  const figures = run.sections.flatMap((section) => section.figures);
  if (figures.length === 0) throw new InputError(`${run.name} has no figures.`);
  const figure = figures.find(
    ({ title }, index) => name === String(index + 1) || keyOf(title) === keyOf(name),
  );
  if (!figure)
    throw new InputError(
      `${run.name} has no figure ${name}. Give a title or its number: ${figures.map(({ title }, index) => `${index + 1} ${title}`).join('; ')}.`,
    );
  const svg = drawStored(project, run, figure, credit);
  return format === '.svg' ? svg : (await import('../report/raster.ts')).rasterise(svg, PNG_WIDTH).png;
}
