import type { OpenProject } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';
import { useFilePicker } from './file-picker.tsx';

export type Format = 'csv' | 'sp3' | 'gfc' | 'dat' | 'tif' | 'gtx' | 'isg' | 'gri' | 'xyz' | 'pdf' | 'html';

/** Asks where to save a data set, a run's result or its report, and starts the job. */
export function useExport(project: OpenProject, source: string): (format: Format, table?: string) => void {
  const chooseFiles = useFilePicker();
  const { attempt } = useNotices();
  return (format, table) =>
    void attempt(async () => {
      const isReport = format === 'pdf' || format === 'html';
      const name = `${source}${table ? `-${table}` : ''}.${format}`.replace(/[\\/:*?"<>|]/g, '-');
      const [output] = await chooseFiles({
        title: isReport ? 'Save the report' : 'Export',
        mode: 'save',
        folder: project.folder,
        name,
        extensions: [format],
      });
      if (output)
        await runJob(
          isReport
            ? { kind: 'report', project: project.path, run: source, output }
            : { kind: 'export', project: project.path, source, output, table },
        );
    });
}
