import { InputError } from '../core/input-error.ts';

/** An error loses its class between threads and processes, so a fault in the input travels as a value. */
export type TaskOutcome<Value> = { readonly value: Value } | { readonly fault: string };

export async function attempt<Value>(work: () => Value | Promise<Value>): Promise<TaskOutcome<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (error instanceof InputError) return { fault: error.message };
    throw error;
  }
}

export function unwrap<Value>(outcome: TaskOutcome<Value>): Value {
  if ('fault' in outcome) throw new InputError(outcome.fault);
  return outcome.value;
}

/** The entry point of a thread or a side process: beside the caller both in the source tree and in the bundle. */
export function threadFile(name: string, callerUrl: string): string {
  const { href } = new URL(`${name}.${callerUrl.endsWith('.ts') ? 'ts' : 'js'}`, callerUrl);
  // In the desktop package, these load plain files from beside Electron's archive: see electron-builder.yml.
  return href.replace('/app.asar/', '/app.asar.unpacked/');
}
