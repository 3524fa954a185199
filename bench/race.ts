import { median } from '../core/numeric/statistics.ts';
import type { Measured } from './setup.ts';

const ROUNDS = 3;

export interface Race {
  readonly title: string;
  readonly peerName: string;
  readonly ours: () => Measured;
  readonly peer: () => Measured;
  /** Plumbline's time over the peer's. */
  readonly mostRatio: number;
  readonly mostBytes?: number;
}

/** Runs the two in turn, prints their medians, and fails the benchmark on a miss. */
export function race({ title, peerName, ours, peer, mostRatio, mostBytes = Infinity }: Race): void {
  const rounds = Array.from({ length: ROUNDS }, () => [ours(), peer()]);
  const [own, other] = [0, 1].map((side) => {
    const runs = rounds.map((round) => round[side]);
    const seconds = median(runs, (run) => run.seconds);
    const processor = median(runs, (run) => run.processorSeconds);
    const bytes = Math.max(...runs.map((run) => run.peakBytes));
    const text = `${seconds.toFixed(2)} s (${processor.toFixed(2)} s of processor), ${Math.round(bytes / 1e6)} MB`;
    return { seconds, bytes, text };
  });
  const ratio = own.seconds / other.seconds;
  console.log(`${title}
  Plumbline           ${own.text}${mostBytes < Infinity ? ` (under ${mostBytes / 1e6})` : ''}
  ${peerName.padEnd(20)}${other.text}
  Share of its time   ${ratio.toFixed(2)} (at most ${mostRatio})`);
  if (ratio > mostRatio || own.bytes >= mostBytes) process.exitCode = 1;
}

export function printDifferences(count: number): void {
  console.log(`  Values that differ  ${count}`);
  if (count !== 0) process.exitCode = 1;
}
