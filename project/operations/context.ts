/** What a long operation is given by whoever starts it. */
export interface JobContext {
  /** Once it is aborted, the operation stops and stores nothing. */
  readonly signal: AbortSignal;
  /** `fraction` is of this stage, from 0 to 1. */
  readonly progress: (stage: string, fraction: number) => void;
  readonly workers: number;
}

/** Lets a waiting cancellation arrive, and obeys it. Call it between long steps, and last before anything is stored. */
export async function checkpoint({ signal }: JobContext): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve));
  signal.throwIfAborted();
}
