import { copyFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { answerOf, nextStepsOf } from '../../project/operations/answer.ts';
import { composeReport } from '../../project/report/document.ts';
import { withProject } from '../../project/store/project-file.ts';
import { listRuns } from '../../project/store/runs.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();

it.each([1, 3, 4, 5])('gives the runs of format %d an answer and next steps', async (format) => {
  copyFileSync(installedPath(`test/fixtures/format-${format}.plumb`), box.path(`${format}.plumb`));
  await withProject(box.path(`${format}.plumb`), (project) => {
    const runs = listRuns(project);
    for (const run of runs) expect(answerOf(project, run)).toMatch(/^(?!.*(undefined|NaN)).*\d.*\.$/);
    expect(runs.flatMap((run) => nextStepsOf(project, run))).not.toEqual([]);
  });
});

it('opens a report with the answer, which falls back on the first figure', async () => {
  await withProject(box.path('1.plumb'), (project) => {
    const run = {
      ...listRuns(project)[0],
      summary: {},
      sections: [],
      headline: [{ label: 'Fit', value: '2 m' }],
    };
    expect(composeReport(project, run).chapters[0].pieces[0]).toEqual({
      kind: 'paragraph',
      text: 'Fit: 2 m.',
    });
  });
});
