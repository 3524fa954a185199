// The entry point of the desktop application's side processes.
import { net } from 'electron';
import { serveCalls, type SideRequest } from '../project/api/side-calls.ts';

// Chromium's network follows the system's proxy and certificates, and Node's does not.
globalThis.fetch = (address, options) => net.fetch(address instanceof URL ? address.href : address, options);

const answer = serveCalls((reply) => process.parentPort.postMessage(reply));
process.parentPort.on('message', ({ data }) => answer(data as SideRequest));
