import { z } from 'zod';
import { canUndoRemoval, removeEntry, renameEntry } from '../operations/entries.ts';
import { stepThroughHistory } from '../store/history.ts';
import { withProject } from '../store/project-file.ts';
import { ofProject, procedure, router } from './procedure.ts';
import { layoutSchema, rememberLayout } from './user-files.ts';

const ofEntry = ofProject.extend({ name: z.string() });

export const keepingRouter = router({
  step: procedure
    .input(ofProject.extend({ direction: z.enum(['undo', 'redo']) }))
    .mutation(({ ctx, input }) =>
      ctx.reader.changing(input.project, (project) => stepThroughHistory(project, input.direction)),
    ),
  rename: procedure
    .input(ofEntry.extend({ wanted: z.string() }))
    .mutation(({ input }) =>
      withProject(input.project, (project) => renameEntry(project, input.name, input.wanted)),
    ),
  canUndoRemoval: procedure
    .input(ofEntry)
    .query(({ input }) => withProject(input.project, (project) => canUndoRemoval(project, input.name))),
  remove: procedure
    .input(ofEntry)
    .mutation(({ input }) => withProject(input.project, (project) => removeEntry(project, input.name))),
  rememberLayout: procedure.input(layoutSchema).mutation(({ input }) => rememberLayout(input)),
});
