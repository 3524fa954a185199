// Runs the benchmarks named, or all. Each has a process of its own, so that its peak memory is its own.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { installedPath } from '../project/installation.ts';
import { DEFAULT_WORKERS } from '../workers/pool.ts';

const BENCHMARKS = ['layer', 'cholesky', 'geoid', 'stokes', 'million'];

const names = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
if (!names.every((name) => BENCHMARKS.includes(name)))
  throw new Error(`The benchmarks are ${BENCHMARKS.join(', ')}.`);
console.log(`${cpus()[0].model}, ${DEFAULT_WORKERS} threads, Node ${process.versions.node}`);
for (const name of names) {
  console.log();
  if (spawnSync(process.execPath, [installedPath('bench', `${name}.ts`)], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
