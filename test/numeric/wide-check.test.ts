import { expect, it } from 'vitest';
import { checkInChromium } from '../support/wide-check.ts';

// Which kernel is quicker is for `npm run bench -- vectors` to say.
it("gives the same bits with 256-bit vectors in the desktop's engine", async () =>
  expect((await checkInChromium(true)).isSame).toBe(true));
