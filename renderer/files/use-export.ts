import type { Destination } from '../../project/operations/output.ts';
import type { SystemChoice } from '../../project/operations/systems.ts';
import type { OpenProject } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';
import { useFilePicker } from './file-picker.tsx';

const REPORT_EXTENSIONS = { pdf: 'pdf', html: 'html', workbook: 'xlsx' };

/** An extension, or a key of the above. */
export type ExportFormat = string;

/** Asks where to save a file, and resolves to nothing if the user gives up. */
export function useDestination(
  project: OpenProject,
): (title: string, stem: string, extension: string) => Promise<Destination | undefined> {
  const chooseFiles = useFilePicker();
  return async (title, stem, extension) => {
    const name = `${stem}.${extension}`.replace(/[\\/:*?"<>|]/g, '-');
    const [output] = await chooseFiles(
      { title, mode: 'save', folder: project.folder, name, extensions: [extension] },
      project.path,
    );
    // The picker has asked, if the file is one that was imported.
    return output ? { output, force: true } : undefined;
  };
}

/** Asks where to save a data set, a run's result or its report, and starts the job. */
export function useExport(
  project: OpenProject,
  source: string,
): (format: ExportFormat, table?: string, system?: SystemChoice) => void {
  const chooseDestination = useDestination(project);
  const { attempt } = useNotices();
  return (format, table, system) =>
    void attempt(async () => {
      const isReport = format === 'pdf' || format === 'html' || format === 'workbook';
      const destination = await chooseDestination(
        isReport ? 'Save the report' : 'Export',
        table ? `${source}-${table}` : source,
        isReport ? REPORT_EXTENSIONS[format] : format,
      );
      if (destination)
        await runJob(
          isReport
            ? { kind: 'report', project: project.path, run: source, ...destination }
            : { kind: 'export', project: project.path, source, table, ...system, ...destination },
        );
    });
}
