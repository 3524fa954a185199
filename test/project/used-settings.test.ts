import { beforeAll, expect, it } from 'vitest';
import { formatCell, heading, rowCount } from '../../presentation/table.ts';
import { markAutomatic, usedSettings } from '../../presentation/used-settings.ts';
import { fieldsOf } from '../../project/framework/settings.ts';
import { METHODS, methodNamed } from '../../project/methods/index.ts';
import { answerOf, nextStepsOf } from '../../project/operations/answer.ts';
import { settingsToday } from '../../project/operations/repeat.ts';
import { estimateRun } from '../../project/operations/run.ts';
import { composeReport } from '../../project/report/document.ts';
import { traceInputs } from '../../project/store/freshness.ts';
import { withProject } from '../../project/store/project-file.ts';
import { listParts, listRuns, readPart } from '../../project/store/runs.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';
import { receive, SITES, strfText, tleText } from '../support/radio.ts';

const box = sandbox();
const projects = Object.fromEntries(
  ['network', 'radio', 'survey'].map((name) => [name, projectIn(box, name)]),
);

// No run here has these: a model that varies, points below sea level, an older datum, ocean tides, minimum constraints, lines.
const NEVER_NEEDED =
  'epoch negativeHeights transform oceanTides datumStations datumParameters lineOffsets noiseTime noiseLength';
const NETWORK = 'stationsFrom candidates stationSigma fixLongitude';
const SIMULATION = { degree: 2, orbits: '1300/88', hours: 8, network: 16, interval: 60 };
const COARSE = { terrain: 'none', degree: 60, cell: 0.1 };

/** In order: the project, the method, what is asked, and the automatic settings that play no part in that run. */
const CASES = [
  ['network', 'simulate', { ...SIMULATION, displacement: 20, anchors: 'S02,S08,S13' }],
  ['network', 'orbit', { name: 'fit', degree: 2 }, NETWORK],
  ['network', 'combine', {}, `${NETWORK} model degree constrain outputDegree compare gravity drop weights`],
  ['network', 'helmert', {}],
  ['network', 'position', { orbit: 'fit' }, 'near'],
  ['network', 'propagate', { orbit: 'fit', degree: 2, hours: 1 }, 'frequency'],
  ['network', 'layer', { degree: 2, blocks: '60deg' }, NETWORK],
  [
    'network',
    'spherical-collocation',
    { missionHeight: 250, spacing: 10 },
    'observations inclination modelDegree tideSystem',
  ],
  ['radio', 'identify', {}],
  ['survey', 'survey', { name: 's', stations: 80, size: 0.8, blunders: 0, deflections: 8, benchmarks: 8 }],
  ['survey', 'synthesis', { at: 's-control' }, 'terrainRadius'],
  ['survey', 'covariance', { observations: 's-gravity' }],
  ['survey', 'collocation', { terrain: 'none', at: 's-control' }, 'grid terrainRadius'],
  ['survey', 'spline', { terrain: 'none', observations: 's-gravity', at: 's-control' }, 'grid terrainRadius'],
  ['survey', 'grid', COARSE, 'terrainRadius'],
  ['survey', 'continuation', { ...COARSE, height: 3000 }, 'terrainRadius'],
  ['survey', 'stokes', { ...COARSE, at: 's-control' }, 'grid terrainRadius'],
  ['survey', 'accuracy', {}, 'grid terrainRadius'],
  ['survey', 'aloft', COARSE, 'grid terrainRadius'],
  ['survey', 'astrogeoid', { ...COARSE, at: 's-control' }, 'grid terrainRadius'],
  ['survey', 'compare', {}, 'nodes'],
];

beforeAll(async () => {
  await projects.radio.add('sites.txt', SITES);
  await projects.radio.add('elements.tle', tleText({}));
  await projects.radio.add('curve.dat', strfText(receive({}, 24, 437e6)[0]));
});

it('every method has its case', () => {
  expect(CASES.map(([, method]) => method).sort()).toEqual(METHODS.map(({ name }) => name).sort());
});

it('a setting that played no part is left out, or says so if it was given', () => {
  const settings = {
    robust: 'none',
    huberThreshold: 2,
    observe: 'auto',
    positionSigma: 0.1,
    ionosphere: true,
  };
  const run = { settings, asked: { huberThreshold: 2 }, described: { observe: 'doppler' } };
  expect(usedSettings(fieldsOf(methodNamed('orbit').settings), run).map(markAutomatic)).toEqual([
    { label: 'Observations', value: 'doppler (automatic)' },
    { label: 'Remove the ionosphere', value: 'yes' },
    { label: 'Robust weights', value: 'none' },
    { label: "Huber's threshold", value: 'given, but not used' },
  ]);
});

it.each(CASES)(
  'on the %s, %s says what it used for each automatic setting, and gives its answer',
  async (where, method, asked, idle = '') => {
    const run = await projects[where].run(method, asked);
    const fields = fieldsOf(methodNamed(method).settings);
    const used = Object.fromEntries(usedSettings(fields, run).map(({ name, value }) => [name, value]));
    // Without the terrain's effects, its sea plays no part either.
    const excused = `${NEVER_NEEDED} ${idle.replace('terrainRadius', '$& bathymetry seaMask')}`.split(' ');
    // A setting whose automatic value is "none" or "no ..." does nothing until it is given.
    const lacking = fields.filter(
      ({ name, automatic, needs }) =>
        !needs &&
        (used[name] ?? 'auto') === 'auto' &&
        !/^no(ne)?\b/.test(automatic) &&
        !excused.includes(name),
    );
    expect(lacking.map(({ name }) => name).join(' ')).toBe('');
    expect(Object.values(used).join('\n')).not.toMatch(/\belse\b|\bunless\b/);
    await withProject(box.path(`${where}.plumb`), (project) => {
      const answer = answerOf(project, run);
      // A colon would mean that the method's own sentence has missed a figure.
      expect(answer).toMatch(/^(?!.*(: |undefined|NaN)).*\d.*\.$/);
      for (const step of nextStepsOf(project, run))
        if ('method' in step) estimateRun(project, step, 1);
        else expect(listParts(project, run.id).map(({ name }) => name)).toContain(step.part);
    });
    if (methodNamed(method).simulates) return;

    await withProject(box.path(`${where}.plumb`), (project) => {
      // A script may give the stored settings back.
      estimateRun(project, { method, settings: run.settings }, 1);
      // A repeat names each earlier run that this one took, since another may be the last by then.
      const repeated = Object.values(settingsToday(project, run).asked);
      for (const { maker } of traceInputs(project, run)) if (maker) expect(repeated).toContain(maker.name);
    });
  },
);

it.each(CASES)(
  'on the %s, the report of %s has each column of the window, or says where it is',
  (where, method) =>
    withProject(box.path(`${where}.plumb`), (project) => {
      const run = listRuns(project).find((own) => own.method === method);
      const { chapters } = composeReport(project, {
        ...run,
        sections: run.sections.map((section) => ({ ...section, figures: [] })),
      });
      for (const { title, tables, longTables = [] } of run.sections) {
        const pieces = chapters.findLast((chapter) => chapter.title === title).pieces;
        const shown = [...tables, ...longTables].map((name) => readPart(project, run.id, name));
        for (const table of shown.filter(rowCount)) {
          const printed = pieces.filter(({ caption }) => caption?.startsWith(table.title));
          const pointer = pieces.find(({ text }) => text?.includes(`exported as “${table.name}”`));
          const isCut = printed.some(({ caption }) => caption.includes('The xlsx report has them all'));
          for (const column of table.columns) {
            const cells = printed.flatMap(({ headings, rows }) =>
              headings.flatMap((own, place) =>
                own === heading(column) ? [rows.map((row) => row[place])] : [],
              ),
            );
            const what = `${column.name} of ${table.name}`;
            if (pointer) expect(pointer.text, what).toContain(heading(column));
            else if (isCut) expect(cells, what).not.toEqual([]);
            else expect(cells, what).toContainEqual(column.values.map((cell) => formatCell(column, cell)));
          }
        }
      }
    }),
);
