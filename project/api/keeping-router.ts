import { z } from 'zod';
import { renameEntry } from '../operations/entries.ts';
import { readGuideState, writeGuideState } from '../store/guides.ts';
import { withProject } from '../store/project-file.ts';
import { ofProject, procedure, router } from './procedure.ts';
import { layoutSchema, rememberLayout } from './user-files.ts';

const ofEntry = ofProject.extend({ name: z.string() });

export const keepingRouter = router({
  step: procedure
    .input(ofProject.extend({ direction: z.enum(['undo', 'redo']) }))
    .mutation(({ ctx, input }) =>
      ctx.reader.inTurn(() => ctx.reader.ask('step', input.project, input.direction)),
    ),
  rename: procedure
    .input(ofEntry.extend({ wanted: z.string() }))
    .mutation(({ ctx, input }) =>
      ctx.reader.changing(input.project, (project) => renameEntry(project, input.name, input.wanted)),
    ),
  remove: procedure
    .input(ofEntry)
    .mutation(({ ctx, input }) =>
      ctx.reader.inTurn(() => ctx.reader.ask('removeEntry', input.project, input.name)),
    ),
  guide: procedure
    .input(ofEntry)
    .query(({ input }) => withProject(input.project, (project) => readGuideState(project, input.name))),
  keepGuide: procedure
    .input(ofEntry.extend({ state: z.record(z.string(), z.unknown()) }))
    .mutation(({ input }) =>
      withProject(input.project, (project) => writeGuideState(project, input.name, input.state)),
    ),
  rememberLayout: procedure.input(layoutSchema).mutation(({ input }) => rememberLayout(input)),
});
