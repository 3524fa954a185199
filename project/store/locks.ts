import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';

// Waiting for another connection. SQLite's own wait holds up the thread, which may be the one that serves the window.

const PAUSE_MILLISECONDS = 50;

/** Tries `work` again for as long as the file is locked, up to a limit. `onWait` may throw to give up. */
export async function whenUnlocked<Result>(
  mostMilliseconds: number,
  work: () => Result,
  onWait: () => void = () => undefined,
): Promise<Result> {
  const deadline = performance.now() + mostMilliseconds;
  for (;;) {
    try {
      return work();
    } catch (error) {
      const isLocked = error instanceof Database.SqliteError && error.code.startsWith('SQLITE_BUSY');
      if (!isLocked || performance.now() > deadline) throw error;
    }
    await sleep(PAUSE_MILLISECONDS);
    onWait();
  }
}
