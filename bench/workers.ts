// Times two workers against one, for an adjustment of arcs and for Cholesky. Arguments: hours of orbit, and the matrix's size.
import { isDeepStrictEqual } from 'node:util';
import { median } from '../core/numeric/statistics.ts';
import { openCheckpoints } from '../project/operations/checkpoints.ts';
import { importFiles } from '../project/operations/import.ts';
import { runMethod, type Venue } from '../project/operations/run.ts';
import type { Run } from '../project/store/runs.ts';
import { withPool } from '../workers/pool.ts';
import { timeCholesky } from './cholesky-case.ts';
import { context, dataFile, inScratchProject, sizesOr, timed, TRACKING_FILES } from './setup.ts';

const LEAST_RATIO = 1.7;
const ROUNDS = 3;
const [hours = 192, size = 8000] = sizesOr([]);

interface Round {
  readonly seconds: number;
  /** With threads that must first load and compile their code. */
  readonly cold?: number;
  readonly answer: unknown;
}

async function compare(title: string, work: (workers: number) => Promise<Round>): Promise<void> {
  const [ones, twos]: Round[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ones.push(await work(1));
    twos.push(await work(2));
  }
  const [[one, two], [coldOne, coldTwo]] = (['seconds', 'cold'] as const).map((part) =>
    [ones, twos].map((rounds) => median(rounds.map((round) => round[part] ?? 0))),
  );
  const isSame = twos.every(({ answer }) => isDeepStrictEqual(answer, ones[0].answer));
  console.log(`${title}
One worker; two          ${one.toFixed(2)} s; ${two.toFixed(2)} s
Times faster             ${(one / two).toFixed(2)} (at least ${LEAST_RATIO})
Answers                  ${isSame ? 'the same bits' : 'DIFFERENT'}`);
  if (coldOne > 0)
    console.log(
      `With new threads         ${coldOne.toFixed(2)} s; ${coldTwo.toFixed(2)} s, ${(coldOne / coldTwo).toFixed(2)} times faster`,
    );
  if (one / two < LEAST_RATIO || !isSame) process.exitCode = 1;
}

await inScratchProject(async (project) => {
  await importFiles(project, TRACKING_FILES.map(dataFile), {}, context);
  const request = { method: 'orbit', settings: { degree: 120, hours, arcHours: 12 } };
  const title = `Whole orbit run, ${hours} hours of two satellites in arcs of 12`;
  await compare(title, (workers) =>
    withPool(workers, context.signal, async (pool) => {
      const venue = (): Venue => ({
        checkpoints: openCheckpoints([project.name], console.warn),
        lendPool: (work) => work(pool),
        earlierSeconds: 0,
        conventions: [],
      });
      const run = (): Promise<Run> => runMethod(project, request, { ...context, workers }, venue);
      const [first, second] = [await timed(run), await timed(run)];
      return { seconds: second.seconds, cold: first.seconds, answer: second.result.summary };
    }),
  );
});
await compare(`Cholesky of ${size} rows`, (workers) => timeCholesky(size, workers));
