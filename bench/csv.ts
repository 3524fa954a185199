// Imports and exports simulated anomalies as CSV, beside ogr2ogr to and from SQLite. Argument: the number of rows.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../core/numeric/random.ts';
import { createProject } from '../project/store/project-file.ts';
import { printDifferences, race } from './race.ts';
import { inScratchFolder, runPlumbline, runProgram, sizesOr, type Measured } from './setup.ts';

const TARGET = { peerName: 'ogr2ogr', mostRatio: 1, mostBytes: 300e6 };
/** GDAL writes 15 digits. */
const ROUNDING = 1e-14;

function simulatedRows(length: number): string[][] {
  const random = seededRandom(1);
  const draw = (low: number, high: number, digits: number): string =>
    (low + (high - low) * random.uniform()).toFixed(digits);
  const rows = Array.from({ length }, (_, row) => [
    row % 1000 === 999 ? `Höhe ${row}` : `P${row}`,
    draw(32, 38, 6),
    draw(-110, -102, 6),
    row % 500 === 499 ? '' : draw(1100, 3000, 2),
    draw(-90, 90, 3),
    draw(0.5, 1.5, 2),
  ]);
  return [['id', 'lat', 'lon', 'height', 'value', 'sigma'], ...rows];
}

/** In the columns that the peer's file has, which come first in both. */
function countDifferences(ours: string, peers: string): number {
  const [own, other] = [ours, peers].map((path) =>
    readFileSync(path, 'utf8').replaceAll('"', '').split('\n'),
  );
  const isSame = (first: string, second: string): boolean =>
    first === second || Math.abs(parseFloat(first) / parseFloat(second) - 1) < ROUNDING;
  return other.reduce(
    (count, line, row) => {
      const cells = own.at(row)?.split(',') ?? [];
      return count + line.split(',').filter((cell, column) => !isSame(cells[column], cell)).length;
    },
    Math.abs(own.length - other.length),
  );
}

await inScratchFolder((folder) => {
  const [count] = sizesOr([1e6]);
  const [plain, saved, project, database, ours, peers] = [
    'plain.csv',
    'saved.csv',
    'bench.plumb',
    'bench.sqlite',
    'ours.csv',
    'peers.csv',
  ].map((name) => join(folder, name));
  const rows = simulatedRows(count);
  writeFileSync(plain, rows.map((cells) => `${cells.join()}\n`).join(''));
  const asSaved = ([id, ...numbers]: string[]): string =>
    `"${id}";${numbers.join(';').replaceAll('.', ',')}\r\n`;
  writeFileSync(saved, rows.map(asSaved).join(''), 'latin1');

  function importOurs(table: string): Measured {
    rmSync(project, { force: true });
    createProject(project);
    return runPlumbline(['import', project, table, '--as', 'anomaly', '--name', 'survey']);
  }
  function importPeers(table: string): Measured {
    rmSync(database, { force: true });
    return runProgram('ogr2ogr', [
      '-f',
      'SQLite',
      database,
      table,
      '-nln',
      'rows',
      '-oo',
      'AUTODETECT_TYPE=YES',
    ]);
  }
  function exportOurs(source: string): Measured {
    rmSync(ours, { force: true });
    return runPlumbline(['export', project, source, ours]);
  }
  function exportPeers(): Measured {
    rmSync(peers, { force: true });
    return runProgram('ogr2ogr', ['-f', 'CSV', peers, database, 'rows']);
  }

  race({
    ...TARGET,
    title: `Import of ${count} rows`,
    ours: () => importOurs(plain),
    peer: () => importPeers(plain),
  });
  race({ ...TARGET, title: 'Export of the data set', ours: () => exportOurs('survey'), peer: exportPeers });
  printDifferences(countDifferences(ours, peers));

  race({
    ...TARGET,
    title: 'Import of the same with semicolons, decimal commas, quotes, CRLF and Windows-1252',
    ours: () => importOurs(saved),
    peer: () => importPeers(saved),
  });
  exportOurs('survey');
  printDifferences(countDifferences(ours, peers));

  runPlumbline(['run', project, 'synthesis', '--at', 'survey', '--quantity', 'anomaly']);
  exportOurs('last');
  importPeers(ours);
  race({ ...TARGET, title: "Export of a run's table", ours: () => exportOurs('last'), peer: exportPeers });
  printDifferences(countDifferences(ours, peers));
  return Promise.resolve();
});
