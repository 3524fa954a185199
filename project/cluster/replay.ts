import { setImmediate } from 'node:timers/promises';
import type { ArcBatch } from '../../core/adjustment/arc-tasks.ts';
import type { Pool } from '../../workers/pool.ts';
import type { Venue } from '../operations/run.ts';
import type { WorkFolder } from './work-folder.ts';

const ARC_TASKS = ['findImpulses', 'startArcs', 'formNormals', 'finishArcs'] as const;

/** One call of the pool. `result` names the file for its answer. */
export interface Call {
  readonly task: (typeof ARC_TASKS)[number];
  readonly input: ArcBatch;
  readonly result: string;
}

/** Ends a run that cannot go on until these calls are answered. */
export class Unanswered extends Error {
  readonly calls: readonly Call[];

  constructor(calls: readonly Call[]) {
    super('The run waits for its tasks.');
    this.calls = calls;
  }
}

interface Slot {
  readonly saves: number;
  readonly state: unknown;
}

const CHECKPOINT = 'checkpoint';

/**
 * A pool that computes nothing, but answers from files. A run makes the same calls whenever it is repeated from a
 * checkpoint, so a call is known by the checkpoint before it and its number since then.
 */
export function replay(work: WorkFolder): Pick<Venue, 'checkpoints' | 'lendPool'> {
  const slots = work.read<Slot[]>(CHECKPOINT) ?? [];
  let [opened, since, count] = [0, 'start', 0];
  const enter = (slot: number): void => void ([since, count] = [`${slot}-${slots[slot]?.saves ?? 0}`, 0]);
  return {
    checkpoints: {
      isRoutine: true,
      next<State>() {
        const slot = opened++;
        enter(slot);
        return {
          saved: slots[slot]?.state as State | undefined,
          save(state: State): void {
            slots[slot] = { saves: (slots[slot]?.saves ?? 0) + 1, state };
            work.write(CHECKPOINT, slots);
            for (const name of work.names()) if (name.startsWith(`${since}.`)) work.remove(name);
            enter(slot);
          },
        };
      },
      // A failure may be mended, as by undoing an edit, so the files stay until the run is stored.
      discard: () => undefined,
    },
    lendPool: (run) =>
      new Promise((resolve, reject) => {
        const unanswered: Call[] = [];
        let [waiting, last] = [0, Promise.resolve()];
        const call = (task: Call['task'], input: ArcBatch): Promise<unknown> =>
          new Promise((answer) => {
            const result = `${since}.${count++}.${task}`;
            waiting++;
            // One at a time, so that each batch's normals are summed and freed before the next are read.
            last = last
              .then(async () => {
                await setImmediate();
                const value = work.read(result);
                if (value === undefined) unanswered.push({ task, input, result });
                else if (unanswered.length === 0) answer(value);
                if (--waiting === 0 && unanswered.length > 0) throw new Unanswered(unanswered);
              })
              .catch(reject);
          });
        const pool = Object.fromEntries(ARC_TASKS.map((task) => [task, call.bind(null, task)]));
        run(pool as unknown as Pool).then(resolve, reject);
      }),
  };
}
