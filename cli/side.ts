// The entry point of the browser host's side processes.
import { serveCalls } from '../project/api/side-calls.ts';

process.on(
  'message',
  serveCalls((reply) => process.send!(reply)),
);
process.on('disconnect', () => process.exit());
// Ctrl+C reaches every process of the terminal, and it is for the host to cancel the job.
process.on('SIGINT', () => undefined);
