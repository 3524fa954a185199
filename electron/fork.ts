import { utilityProcess } from 'electron';
import type { Fork } from '../project/api/side-process.ts';
import { installedPath } from '../project/installation.ts';

export const forkUtility: Fork = ({ onReply, onExit }) => {
  // In the package it lies beside the archive: see electron-builder.yml.
  const file = installedPath('dist/utility.js').replace(/app\.asar(?=[\\/])/, 'app.asar.unpacked');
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
