import { extname } from 'node:path';
import { writeWhole } from '../disk.ts';
import { UsageError } from '../methods/settings.ts';
import { composeReport } from '../report/document.ts';
import { renderHtml } from '../report/html.ts';
import { renderPdf } from '../report/pdf.ts';
import type { Project } from '../store/project-file.ts';
import { requireRun } from '../store/runs.ts';
import { checkpoint, type JobContext } from './context.ts';

/** The format follows from the output's extension. */
export async function writeReport(
  project: Project,
  runName: string,
  output: string,
  context: JobContext,
): Promise<void> {
  const format = extname(output).toLowerCase();
  if (format !== '.pdf' && format !== '.html')
    throw new UsageError(`Cannot write the report ${output}: its name must end in .pdf or .html.`);
  const run = requireRun(project, runName);
  context.progress('Writing the report', 0);
  const report = composeReport(project, run);
  const contents = format === '.pdf' ? await renderPdf(report) : renderHtml(report);
  await checkpoint(context);
  writeWhole(output, contents);
}
