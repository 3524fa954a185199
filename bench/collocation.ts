// Times whole collocation jobs, from a file of simulated anomalies to a file of height anomalies with errors,
// beside the same job in NumPy and SciPy, on equal threads. Arguments: numbers of anomalies.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Papa from 'papaparse';
import { median } from '../core/numeric/statistics.ts';
import { exportSource } from '../project/operations/export.ts';
import { importFiles } from '../project/operations/import.ts';
import { runMethod } from '../project/operations/run.ts';
import { COVARIANCE, jobSettings, NODES_ALONG, simulatedAnomalies } from './collocation-case.ts';
import { context, inScratchProject, runPython, sizesOr, timed } from './setup.ts';

const LEAST_RATIOS: Readonly<Record<number, number>> = { 10_000: 1, 30_000: 5 };
/** In metres, and as a share. */
const TOLERANCE = { values: 0.001, errors: 0.1 };
/** In degrees: about 5 km between neighbours, whatever their number. */
const SPACING = 0.05;

type Prediction = Record<'lat' | 'lon' | 'value' | 'sigma', number>;

function readPredictions(path: string): Prediction[] {
  const options = { header: true, dynamicTyping: true, skipEmptyLines: true };
  const { data } = Papa.parse<Prediction>(readFileSync(path, 'utf8'), options);
  return data.sort((a, b) => a.lat - b.lat || a.lon - b.lon);
}

async function round(count: number): Promise<Record<'ours' | 'peer' | 'values' | 'errors', number>> {
  const side = Number((SPACING * Math.sqrt(count)).toFixed(1));
  const grid = [0, side, 0, side, side / NODES_ALONG];
  return inScratchProject(async (project) => {
    const [input, ourOutput, peerOutput] = ['anomalies', 'ours', 'peer'].map((name) =>
      join(dirname(project.name), `${name}.csv`),
    );
    writeFileSync(input, simulatedAnomalies(count, side));
    const settings = { ...jobSettings(grid), leaveOneOut: false };
    const ours = await timed(async () => {
      await importFiles(project, [input], { as: 'anomaly' }, context);
      await runMethod(project, { method: 'collocation', settings }, context);
      await exportSource(project, { source: 'last', output: ourOutput, table: 'predictions' });
    });
    const peer = runPython<{ seconds: number }>('collocation.py', [
      input,
      peerOutput,
      JSON.stringify({ ...COVARIANCE, grid }),
    ]);
    const [own, other] = [ourOutput, peerOutput].map(readPredictions);
    if (own.length !== other.length) throw new Error('The two grids differ.');
    return {
      ours: ours.seconds,
      peer: peer.seconds,
      values: Math.max(...own.map(({ value }, node) => Math.abs(value - other[node].value))),
      errors: Math.max(...own.map(({ sigma }, node) => Math.abs(sigma / other[node].sigma - 1))),
    };
  });
}

for (const count of sizesOr([10_000, 30_000])) {
  const rounds: Awaited<ReturnType<typeof round>>[] = [];
  while (rounds.length < (count > 3000 && count <= 10_000 ? 3 : 1)) rounds.push(await round(count));
  const [ours, peer, values, errors] = (['ours', 'peer', 'values', 'errors'] as const).map((name) =>
    median(rounds.map((one) => one[name])),
  );
  const least = LEAST_RATIOS[count] as number | undefined;
  console.log(`Collocation of ${count} simulated anomalies, to ${(NODES_ALONG + 1) ** 2} nodes with errors
Plumbline                ${ours.toFixed(1)} s
NumPy and SciPy          ${peer.toFixed(1)} s
Times faster             ${(peer / ours).toFixed(2)}${least ? ` (at least ${least})` : ''}
Largest differences      ${(1000 * values).toFixed(3)} mm (under ${1000 * TOLERANCE.values}), and ${(100 * errors).toFixed(2)} % of an error (under ${100 * TOLERANCE.errors})`);
  if (peer / ours < (least ?? 0) || !(values < TOLERANCE.values && errors < TOLERANCE.errors))
    process.exitCode = 1;
}
