// Times two workers against one, by the command and so on new threads, for an adjustment of arcs and for Cholesky with
// its assembly. Arguments: hours of orbit, and the matrix's size.
import { isDeepStrictEqual } from 'node:util';
import { median } from '../core/numeric/statistics.ts';
import { importCase, timeCholesky } from './cholesky-case.ts';
import { inCommandProject } from './command-project.ts';
import { dataFile, sizesOr, TRACKING_FILES } from './setup.ts';

const LEAST_RATIO = 1.7;
const ROUNDS = 3;
const [hours = 192, size = 8000] = sizesOr([]);

interface Round {
  readonly seconds: number;
  readonly answer: unknown;
}

async function compare(title: string, work: (workers: number) => Round | Promise<Round>): Promise<void> {
  const [ones, twos]: Round[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ones.push(await work(1));
    twos.push(await work(2));
  }
  const [one, two] = [ones, twos].map((rounds) => median(rounds, ({ seconds }) => seconds));
  const isSame = twos.every(({ answer }) => isDeepStrictEqual(answer, ones[0].answer));
  console.log(`${title}
One worker; two          ${one.toFixed(2)} s; ${two.toFixed(2)} s
Times faster             ${(one / two).toFixed(2)} (at least ${LEAST_RATIO})
Answers                  ${isSame ? 'the same bits' : 'DIFFERENT'}`);
  if (one / two < LEAST_RATIO || !isSame) process.exitCode = 1;
}

await inCommandProject((project) => {
  project.import(...TRACKING_FILES.map(dataFile));
  return compare(`Whole orbit run, ${hours} hours of two satellites in arcs of 12`, (workers) => {
    const { seconds, summary } = project.run(
      'orbit',
      { degree: 120, hours, arcHours: 12 },
      '--workers',
      workers,
    );
    return { seconds, answer: summary };
  });
});
await inCommandProject((project) => {
  const { grid } = importCase(project, size);
  return compare(`Cholesky of ${size} rows, with its assembly`, async (workers) => {
    const { seconds } = await timeCholesky(project, grid, workers);
    return { seconds, answer: project.table('predictions') };
  });
});
