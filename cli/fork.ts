import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Fork } from '../project/api/side-process.ts';
import { threadFile } from '../workers/outcome.ts';

export const forkChild: Fork = ({ onReply, onExit }) => {
  const file = fileURLToPath(threadFile('side', import.meta.url));
  const child = fork(file, { execArgv: [], serialization: 'advanced' })
    .on('message', onReply)
    .on('error', ({ message }) => onExit(message))
    .on('exit', (code, signal) => onExit(signal ?? `exit code ${code}`));
  return { send: (request) => child.send(request), kill: () => child.kill('SIGKILL') };
};
