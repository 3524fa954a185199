import { z } from 'zod';
import { writeWhole } from '../disk.ts';
import { checkOutput } from '../operations/output.ts';
import { withProject } from '../store/project-file.ts';

export const pictureRequest = z.object({
  project: z.string().min(1),
  output: z.string().regex(/\.(svg|png)$/i),
  force: z.boolean().optional(),
  base64: z.string(),
});

/** The window draws its own figures, since only it can make a PNG. */
export async function savePicture(request: z.output<typeof pictureRequest>): Promise<void> {
  await withProject(request.project, (project) => checkOutput(project, request));
  writeWhole(request.output, Buffer.from(request.base64, 'base64'));
}
