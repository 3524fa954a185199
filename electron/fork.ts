import { utilityProcess } from 'electron';
import { fileURLToPath } from 'node:url';
import type { Fork } from '../project/api/side-process.ts';
import { threadFile } from '../workers/outcome.ts';

export const forkUtility: Fork = ({ onReply, onExit }) => {
  const file = fileURLToPath(threadFile('utility', import.meta.url));
  const child = utilityProcess.fork(file, [], { serviceName: 'Plumbline job' });
  // An error is always followed by the exit, but must have a listener.
  child.on('message', onReply).on('error', () => undefined);
  child.on('exit', (code) => onExit(`exit code ${code}`));
  return {
    send: (request) => child.postMessage(request),
    // Until it has started, there is nothing to kill.
    kill: () => child.kill() || child.once('spawn', () => child.kill()),
  };
};
