// Times two workers against one, for an adjustment of arcs and for Cholesky. Arguments: hours of orbit, and the matrix's size.
import { isDeepStrictEqual } from 'node:util';
import { median } from '../core/numeric/statistics.ts';
import { importFiles } from '../project/operations/import.ts';
import { runMethod } from '../project/operations/run.ts';
import { withPool } from '../workers/pool.ts';
import { choleskyCase } from './cholesky-case.ts';
import { context, dataFile, inScratchProject, sizesOr, timed, TRACKING_FILES } from './setup.ts';

const LEAST_RATIO = 1.7;
const ROUNDS = 2;
const [hours = 96, size = 8000] = sizesOr([]);

async function compare(
  title: string,
  work: (workers: number) => Promise<{ seconds: number; answer: unknown }>,
): Promise<void> {
  const [ones, twos]: Awaited<ReturnType<typeof work>>[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ones.push(await work(1));
    twos.push(await work(2));
  }
  const [one, two] = [ones, twos].map((rounds) => median(rounds.map(({ seconds }) => seconds)));
  const isSame = twos.every(({ answer }) => isDeepStrictEqual(answer, ones[0].answer));
  console.log(`${title}
One worker; two          ${one.toFixed(2)} s; ${two.toFixed(2)} s
Times faster             ${(one / two).toFixed(2)} (at least ${LEAST_RATIO})
Answers                  ${isSame ? 'the same bits' : 'DIFFERENT'}`);
  if (one / two < LEAST_RATIO || !isSame) process.exitCode = 1;
}

await inScratchProject(async (project) => {
  await importFiles(project, TRACKING_FILES.map(dataFile), {}, context);
  const request = { method: 'orbit', settings: { degree: 120, hours, arcHours: 12 } };
  await compare(`Whole orbit run, ${hours} hours of two satellites in arcs of 12`, async (workers) => {
    const { seconds, result } = await timed(() => runMethod(project, request, { ...context, workers }));
    return { seconds, answer: result.summary };
  });
});
const step = choleskyCase(size);
await compare(`Cholesky of ${size} observations, with assembly`, (workers) =>
  withPool(workers, context.signal, step),
);
