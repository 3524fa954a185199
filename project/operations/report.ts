import { extname } from 'node:path';
import { writeWhole } from '../disk.ts';
import { UsageError } from '../../core/input-error.ts';
import { composeReport } from '../report/document.ts';
import { renderHtml } from '../report/html.ts';
import type { Project } from '../store/project-file.ts';
import { requireRun } from '../store/runs.ts';
import { checkpoint, type JobContext } from './context.ts';
import { staleNotes } from './foundations.ts';
import { checkOutput } from './output.ts';
import { runInWords } from './run-in-words.ts';

/** The format follows from the output's extension. Returns notes on what the file holds or could not hold. */
export async function writeReport(
  project: Project,
  runName: string,
  output: string,
  context: JobContext,
  force: boolean = false,
): Promise<string[]> {
  const format = extname(output).toLowerCase();
  if (!['.pdf', '.html', '.xlsx'].includes(format))
    throw new UsageError(`Cannot write the report ${output}: its name must end in .pdf, .html or .xlsx.`);
  checkOutput(project, { output, force });
  const run = runInWords(requireRun(project, runName));
  context.progress('Writing the report', 0);
  const notes = staleNotes(project, run);
  // Each format's libraries are slow to load.
  const contents =
    format === '.xlsx'
      ? await (await import('../report/xlsx.ts')).renderXlsx(project, run, () => checkpoint(context))
      : format === '.pdf'
        ? await (
            await import('../report/pdf.ts')
          ).renderPdf(composeReport(project, run), (message) => void notes.push(message))
        : renderHtml(composeReport(project, run));
  await checkpoint(context);
  writeWhole(output, contents);
  return notes;
}
