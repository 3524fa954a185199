import { z } from 'zod';
import { writeWhole } from '../disk.ts';
import { checkOutput } from '../operations/output.ts';

export const pictureRequest = z.object({
  project: z.string().min(1),
  output: z.string().regex(/\.(svg|png)$/i),
  base64: z.string(),
});

/** The window draws its own figures, since only it can make a PNG. */
export function savePicture({ project, output, base64 }: z.output<typeof pictureRequest>): void {
  checkOutput(project, output);
  writeWhole(output, Buffer.from(base64, 'base64'));
}
