// The built command, kept loaded in a thread. A process of its own would spend most of a small job on starting and warming up.
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, SHARE_ENV, Worker, workerData } from 'node:worker_threads';
import { installedPath } from '../../project/installation.ts';

/** A test that waits here cannot be timed out by vitest. */
const HUNG_MILLISECONDS = 600_000;

function startThread() {
  const { port1, port2: port } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const thread = new Worker(import.meta.filename, {
    workerData: { resident: { port, answered } },
    transferList: [port],
    env: SHARE_ENV,
    execArgv: [],
    // A main thread has no more stack than this.
    resourceLimits: { stackSizeMb: 1 },
  });
  thread.unref();
  return { thread, port: port1, answered };
}

let resident;

/** Runs a command in `folder`, and returns its status and both streams as `spawnSync` does. */
export function runResident(folder, words) {
  const { thread, port, answered } = (resident ??= startThread());
  const before = process.cwd();
  process.chdir(folder);
  Atomics.store(answered, 0, 0);
  port.postMessage(words);
  Atomics.wait(answered, 0, 0, HUNG_MILLISECONDS);
  process.chdir(before);
  const { result, fault } = receiveMessageOnPort(port)?.message ?? { fault: 'It never ended.' };
  if (result) return result;
  resident = undefined;
  void thread.terminate();
  throw new Error(`plumbline ${words.join(' ')}: ${fault}`);
}

async function obey({ port, answered }) {
  const answer = (message) => {
    port.postMessage(message);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  };
  process.on('uncaughtException', (error) => answer({ fault: error.stack }));
  // Each command adds its listeners for signals and for a closed pipe.
  for (const emitter of [process, process.stdout]) emitter.setMaxListeners(0);
  for (let count = 0; ; count++) {
    const [words] = await once(port, 'message');
    const printed = { stdout: '', stderr: '' };
    for (const stream of Object.keys(printed))
      process[stream].write = (text) => ((printed[stream] += text), true);
    process.argv.splice(2, Infinity, ...words);
    process.exitCode = 0;
    // A new address makes Node run the entry point again, while all that it imports stays loaded.
    await import(`${pathToFileURL(installedPath('dist/cli.js'))}?${count}`);
    answer({ result: { status: process.exitCode, ...printed } });
  }
}

if (workerData?.resident) void obey(workerData.resident);
