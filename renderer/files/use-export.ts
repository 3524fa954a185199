import type { OpenProject } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';
import { useFilePicker } from './file-picker.tsx';

const REPORT_EXTENSIONS = { pdf: 'pdf', html: 'html', workbook: 'xlsx' };

/** An extension, or a key of the above. */
export type Format = string;

export function fileName(stem: string, extension: string): string {
  return `${stem}.${extension}`.replace(/[\\/:*?"<>|]/g, '-');
}

/** Asks where to save a data set, a run's result or its report, and starts the job. */
export function useExport(project: OpenProject, source: string): (format: Format, table?: string) => void {
  const chooseFiles = useFilePicker();
  const { attempt } = useNotices();
  return (format, table) =>
    void attempt(async () => {
      const isReport = format === 'pdf' || format === 'html' || format === 'workbook';
      const extension = isReport ? REPORT_EXTENSIONS[format] : format;
      const [output] = await chooseFiles({
        title: isReport ? 'Save the report' : 'Export',
        mode: 'save',
        folder: project.folder,
        name: fileName(table ? `${source}-${table}` : source, extension),
        extensions: [extension],
      });
      if (output)
        await runJob(
          isReport
            ? { kind: 'report', project: project.path, run: source, output }
            : { kind: 'export', project: project.path, source, output, table },
        );
    });
}
