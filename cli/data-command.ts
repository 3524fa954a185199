import type { Command } from 'commander';
import { HOLDING_HEADINGS, holdingCells } from '../presentation/holdings.ts';
import type { JobContext } from '../project/operations/context.ts';
import { DOWNLOAD_SOURCES } from '../project/operations/download-sources.ts';
import { download } from '../project/operations/download.ts';
import { listHoldings } from '../project/operations/holdings.ts';
import { withProject } from '../project/store/project-file.ts';
import { clearProgress, printAligned } from './terminal.ts';

export function addDataCommand(program: Command, context: JobContext): void {
  program
    .command('data')
    .description('list the gravity models and Earth data that are loaded, or download more')
    .argument('<project>')
    .option(
      '--download <name>',
      `${DOWNLOAD_SOURCES.map(({ name }) => name).join(', ')}, or a catalogue number for that satellite's latest TLE`,
    )
    .option('--json', 'print JSON')
    .action((path: string, options: { download?: string; json?: boolean }) =>
      withProject(path, async (project) => {
        if (options.download !== undefined) {
          const { name, notes } = await download(project, options.download, context);
          clearProgress();
          for (const note of notes) console.error(`Note on ${name}: ${note}`);
        }
        const status = listHoldings(project);
        for (const warning of status.warnings) console.error(`Warning: ${warning}`);
        if (options.json) return console.log(JSON.stringify(status, null, 2));
        printAligned([HOLDING_HEADINGS, ...status.holdings.map(holdingCells)]);
        console.log(status.observed);
      }),
    );
}
