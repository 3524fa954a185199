import { fork } from 'node:child_process';
import { EventEmitter } from 'node:events';

// As Electron documents it: messages arrive on `process.parentPort` as events with `data`, there is no `process.send`,
// and the module `electron` offers `net` alone. This `net.fetch` marks its requests, so that a test can tell.
const PRELUDE = `
  import { EventEmitter } from 'node:events';
  import { registerHooks } from 'node:module';
  const send = process.send.bind(process);
  process.send = undefined;
  const early = [];
  process.parentPort = Object.assign(new EventEmitter(), { postMessage: (message) => send(message) });
  const deliver = (data) => process.parentPort.emit('message', { data }) || early.push(data);
  process.parentPort.once('newListener', () => setImmediate(() => early.splice(0).forEach(deliver)));
  process.on('message', (data) => (early.length > 0 ? early.push(data) : deliver(data)));
  process.on('disconnect', () => process.exit());
  const net = "const own = fetch; export const net = { fetch: (url, options) => own(url, { ...options, headers: { via: 'net' } }) };";
  registerHooks({
    resolve: (name, context, next) =>
      name === 'electron' ? { url: 'data:text/javascript,' + encodeURIComponent(net), shortCircuit: true } : next(name, context),
  });`;

/** A stand-in for what `utilityProcess.fork` returns. It has no id until it has spawned, and reports no signal. */
export class UtilityProcess extends EventEmitter {
  #child;
  pid;

  constructor(file) {
    super();
    const prelude = `import { isMainThread } from 'node:worker_threads'; if (isMainThread) await import(${JSON.stringify(`data:text/javascript,${encodeURIComponent(PRELUDE)}`)});`;
    const execArgv = ['--import', `data:text/javascript,${encodeURIComponent(prelude)}`];
    this.#child = fork(file, {
      execArgv,
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    })
      .on('spawn', () => ((this.pid = this.#child.pid), this.emit('spawn')))
      .on('message', (message) => this.emit('message', message))
      .on('exit', (code) => ((this.pid = undefined), this.emit('exit', code ?? 1)));
  }

  postMessage(message) {
    this.#child.send(message, () => undefined);
  }

  kill() {
    return this.pid !== undefined && this.#child.kill();
  }
}
