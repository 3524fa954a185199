// Runs the self-check that chooses the kernels in Chromium, whose engine is that of the desktop application.
import { checkInChromium } from '../test/support/wide-check.ts';

const LEAST_GAIN = 1.3;

const [joined, plain] = [await checkInChromium(true), await checkInChromium(false)];
console.log(`The wide kernels' speed over the narrow ones', in Chromium
With 256-bit vectors     ${joined.gain.toFixed(2)} (at least ${LEAST_GAIN}), ${joined.isSame ? 'the same' : 'other'} bits
Without                  ${plain.gain.toFixed(2)} (under 1, so that they are not chosen)`);
if (!(joined.isSame && joined.gain >= LEAST_GAIN && plain.gain < 1)) process.exitCode = 1;
