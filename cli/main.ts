import { CommanderError } from 'commander';
import { InputError, UsageError } from '../core/input-error.ts';
import { DEFAULT_WORKERS } from '../workers/worker-count.ts';
import { createProgram } from './program.ts';
import { clearProgress, printMessage, progressPrinter } from './terminal.ts';

const FAILED = 1;
const WRONG_CALL = 2;

const cancellation = new AbortController();
// The last comes when the launcher that started this Node has gone.
for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.on(event, () => cancellation.abort());
process.channel?.unref();
// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const commandLine = process.argv.slice(2);
try {
  const program = await createProgram(commandLine, {
    signal: cancellation.signal,
    progress: progressPrinter(),
    workers: DEFAULT_WORKERS,
  });
  await program.parseAsync(commandLine, { from: 'user' });
} catch (error) {
  clearProgress();
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_CALL;
  } else {
    if (cancellation.signal.aborted)
      console.error(
        `Cancelled. ${commandLine[0] === 'rerun' ? 'The runs that had ended are kept.' : 'The project is as it was.'}`,
      );
    else if (error instanceof InputError) printMessage('Error', error.message);
    else console.error('Plumbline has hit a fault of its own. Please report this:', error);
    process.exitCode = error instanceof UsageError ? WRONG_CALL : FAILED;
  }
}
