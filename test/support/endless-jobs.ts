// A process for the test of kills. It imports and runs in turn, for ever, and prints each job as it begins and ends.
import { writeSync } from 'node:fs';
import { flushCompileCache } from 'node:module';
import { importFiles } from '../../project/operations/import.ts';
import { runMethod } from '../../project/operations/run.ts';
import { withProject } from '../../project/store/project-file.ts';

const [path, points, firstJob] = process.argv.slice(2);
const context = { signal: new AbortController().signal, progress: () => undefined, workers: 1 };
const settings = { model: 'model', quantity: 'anomaly', at: 'targets' };

// Node would save it only at an exit, which never comes.
flushCompileCache();

await withProject(path, async (project) => {
  // As in a large job, pages then reach the file before the commit.
  project.pragma('cache_size = 4');
  for (let job = firstJob; ; job = job === 'run' ? 'import' : 'run') {
    writeSync(1, `begin ${job}\n`);
    if (job === 'run') await runMethod(project, { method: 'synthesis', settings }, context);
    else await importFiles(project, [points, points], { as: 'points' }, context);
    writeSync(1, `end ${job}\n`);
  }
});
