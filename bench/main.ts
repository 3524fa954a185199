// Runs the benchmarks named, or all. Numbers after a name are its sizes.
// Each has a process of its own, so that its peak memory is its own.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { DEFAULT_WORKERS } from '../workers/worker-count.ts';
import { installedPath } from '../project/installation.ts';

const BENCHMARKS = [
  'synthesis',
  'interpolation',
  'cholesky',
  'vectors',
  'collocation',
  'scaling',
  'layer',
  'workers',
  'geoid',
  'stokes',
  'national',
  'mosaic',
  'terrain',
  'million',
  'csv',
  'geotiff',
];

const words = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
const calls = words
  .join(' ')
  .split(/ (?=\D)/)
  .map((call) => call.split(' '));
if (!calls.every(([name]) => BENCHMARKS.includes(name)))
  throw new Error(`The benchmarks are ${BENCHMARKS.join(', ')}.`);
console.log(`${cpus()[0].model}, ${DEFAULT_WORKERS} threads, Node ${process.versions.node}`);
for (const [name, ...sizes] of calls) {
  console.log();
  if (
    spawnSync(process.execPath, [installedPath('bench', `${name}.ts`), ...sizes], { stdio: 'inherit' })
      .status !== 0
  )
    process.exitCode = 1;
}
