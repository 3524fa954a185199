import { globSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createProgram } from '../../cli/program.ts';
import { mention } from '../../core/input-error.ts';
import { flagOf, labelsOf, withFlags, withLabels } from '../../presentation/mentions.ts';
import { installedPath } from '../../project/installation.ts';
import { METHODS } from '../../project/methods/index.ts';
import { QUIET_JOB } from '../support/projects.ts';

describe('a setting in a message', () => {
  const labels = labelsOf(
    [
      { name: 'combine', fields: [{ name: 'stationSigma', label: 'Station error' }] },
      { name: 'orbit', fields: [{ name: 'stations', label: 'Stations' }] },
    ],
    'combine',
  );
  const sigma = mention('stationSigma');

  it.each([
    [`${sigma} is 0.`, '--station-sigma is 0.', '“Station error” is 0.'],
    [`Give one (${sigma}).`, 'Give one (--station-sigma).', 'Give one (“Station error”).'],
    [
      `Set the station error (${sigma}).`,
      'Set the station error (--station-sigma).',
      'Set the station error.',
    ],
    [`Use ${mention('orbit.stations', 'free')}.`, 'Use --stations free.', 'Use “Stations”: free.'],
    [`Name it (${mention('import.stations')}).`, 'Name it (--stations).', 'Name it.'],
    [
      `Keep it (${mention('orbit.stations', 'no')}).`,
      'Keep it (--no-stations).',
      'Keep it (“Stations”: no).',
    ],
    ['An old note (--columns lat,lon).', 'An old note (--columns lat,lon).', 'An old note.'],
  ])('%s', (message, onCommandLine, inWindow) => {
    expect(withFlags(message)).toBe(onCommandLine);
    expect(withLabels(message, labels)).toBe(inWindow);
  });
});

describe('the sources below the hosts', () => {
  // The cluster's scripts are command lines.
  const files = globSync('{core,presentation,project,workers}/**/*.ts', {
    cwd: installedPath('.'),
    exclude: [
      'project/cluster/{scripts,job-file}.ts',
      'workers/{engine,wide-vectors}.ts',
      'presentation/mentions.ts',
    ],
  });
  const found = (pattern) =>
    files.flatMap((file) =>
      [...readFileSync(installedPath(file), 'utf8').matchAll(pattern)].map(([, text]) => ({ file, text })),
    );

  it('name no flag', () => {
    // A decrement stands in no quotation.
    expect(found(/['`](?:[^'`\n]*[ (])?(--[a-z$][\w-]*)/g)).toEqual([]);
  });

  it('mention only settings that there are', async () => {
    const { commands } = await createProgram([], QUIET_JOB);
    const exists = ({ file, text }) => {
      const [key, owner = file.match(/methods.([\w-]+)/)?.[1]] = text.split('.').reverse();
      const command = commands.find((candidate) => candidate.name() === owner);
      if (command) return command.options.some(({ long }) => long === `--${flagOf(key)}`);
      return METHODS.some(({ name, settings }) => name === (owner ?? name) && key in settings.shape);
    };
    const mentions = found(/\bmention\('([^']+)'/g);
    expect(mentions.length).toBeGreaterThan(100);
    expect(mentions.filter((entry) => !exists(entry))).toEqual([]);
  });
});
