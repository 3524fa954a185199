import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import Papa from 'papaparse';
import { beforeAll, describe, expect, it } from 'vitest';
import { rms, sandbox, toCsv } from '../support/projects.ts';
import { receive, SITES, strfText, tleText, FIRST_DAY } from '../support/radio.ts';
import {
  button,
  chooseOption,
  chooseOutput,
  closeDialog,
  dialog,
  entry,
  fromMenu,
  openEntry,
  page,
  region,
  saveAs,
  sitting,
  textbox,
  typeImport,
} from '../support/window.ts';

// Each job goes from an empty project and the user's files to its product. All data are simulated.
const box = sandbox();
const { path, plumbline, read, run, table, write } = box;
const openWindow = sitting(box);

const step = (name) => page.getByRole('tab', { name });
const runsOf = (project) => JSON.parse(plumbline('list', project, '--json')).runs;

beforeAll(async () => {
  await openWindow();
  await button('New project').waitFor();
});

async function newProject(name) {
  await page.keyboard.press('Alt+n');
  await chooseOutput(name);
  await button(name).waitFor();
}

async function importFiles(...files) {
  for (const [name, contents] of files) {
    await typeImport(name);
    if (contents) await chooseOption(/Contents/, contents);
    await closeDialog('Import');
    await entry(name.split('.')[0]).waitFor();
  }
}

/** Nothing is left in the page or its storage: a closed project is forgotten. */
async function closeAndReopen(name) {
  await fromMenu(name, /^Close/);
  await button('New project').waitFor();
  await page.keyboard.press('Control+o');
  await button(name, dialog()).dblclick();
  await entry('Overview').waitFor();
}

describe('a hybrid geoid to converted heights', () => {
  /** In metres: the levelling's zero lies this far above the geoid. */
  const DATUM = 0.6;
  let levelled;

  it('takes its data, their roles and the points to convert', async () => {
    plumbline('new', 'survey.plumb');
    run('survey.plumb', 'survey --name survey --stations 200 --size 0.7');
    const inDatum = (name) =>
      table('survey.plumb', name).map(({ id, lat, lon, height, value }) => ({
        id,
        lat,
        lon,
        height: height - DATUM,
        value: value + DATUM,
      }));
    levelled = inDatum('survey-control');
    // The survey's first three values have gross errors.
    const gravity = table('survey.plumb', 'survey-gravity').map(({ id, lat, lon, height, value }) => ({
      id,
      lat,
      lon,
      height,
      gravity: value,
    }));
    write('gravity.csv', toCsv(gravity));
    write('marks.csv', toCsv(inDatum('survey-levelling')));
    write(
      'rover.csv',
      toCsv(
        levelled.map(({ id, lat, lon, height, value }) => ({
          id,
          lat,
          lon,
          'ellipsoidal-height': height + value,
        })),
      ),
    );
    plumbline('export', 'survey.plumb', 'survey-terrain', 'dem.tif');

    await newProject('geoid.plumb');
    await entry('Geoid, step').click();
    await importFiles(
      ['gravity.csv'],
      ['marks.csv', 'Geoid heights'],
      ['dem.tif', /terrain/i],
      ['rover.csv'],
    );
    await chooseOption('Role of marks', 'Fit a hybrid surface');
    await step('Prediction').click();
    await chooseOption('Convert GNSS heights of', 'rover');
    // The field opens only once the estimate has brought the grid's edges.
    await textbox('Step (°)').fill('0.1');
  });

  it('is where it was left after a reopening, and none of that is a step to undo', async () => {
    await closeAndReopen('geoid.plumb');
    await button('Undo: import rover').waitFor();
    await entry('Geoid, step').click();
    expect(await textbox('Step (°)').inputValue()).toBe('0.1');
    await region('The run').getByText('marks').waitFor();
  });

  it('keeps the run that a reload interrupts', async () => {
    await Promise.all([page.waitForResponse(/jobs\.start/), button('Run').click()]);
    await page.reload();
    await entry('collocation-1').waitFor();
    await step('Check').click();
    await page.getByText('The result is kept as the run collocation-1').waitFor();
  });

  it('follows renamed data sets, and stays current', async () => {
    for (const name of ['gravity', 'rover']) {
      await openEntry(name);
      await button('Rename').click();
      await page.getByLabel('Name', { exact: true }).fill(`my ${name}`);
      await page.keyboard.press('Enter');
      await entry(`my ${name}`).waitFor();
    }
    await entry('Geoid, step').click();
    await button('Report').waitFor();
    expect(await step(/Out of date/).count()).toBe(0);
  });

  it('keeps the flagged points on show while they are unticked', async () => {
    for (const point of ['G1', 'G2']) {
      await page.getByLabel(`Use point ${point} of gravity`).click();
      await page.getByLabel(`Use point ${point} of gravity`).and(page.locator(':not(:checked)')).waitFor();
      await page.getByText('it was run before the changes to my gravity.').waitFor();
    }
    await button('Run').click();
    await page.getByText('The result is kept as the run collocation-2').waitFor();
  });

  it("shows the heights in the levelling's datum, and exports them", async () => {
    await button('Next').click();
    await region('Orthometric heights of my rover').waitFor();
    await button('Save as CSV').click();
    await saveAs('heights.csv');
    const rows = Papa.parse(read('heights.csv'), {
      header: true,
      dynamicTyping: true,
      skipEmptyLines: true,
    }).data;
    expect(rows.map(({ id }) => id)).toEqual(levelled.map(({ id }) => id));
    // The run never saw these marks. Without the hybrid surface they would miss by the datum's offset.
    expect(rms(rows.map(({ height }, row) => height - levelled[row].height))).toBeLessThan(0.1);
  });

  it('lets go of a removed data set, and takes it back with an undo', async () => {
    await openEntry('my rover');
    await button('Remove').click();
    await closeDialog('Remove');
    await entry('Geoid, step').click();
    await page.getByText('To turn GNSS heights into heights above sea level').waitFor();
    await button('Undo: remove my rover').click();
    await region('Orthometric heights of my rover').waitFor();
  });

  it('still works when the project is read-only, and says that it cannot save', async () => {
    // Permissions do not bind root, but SQLite writes no file whose header asks for a later writer.
    const file = openSync(path('geoid.plumb'), 'r+');
    writeSync(file, Uint8Array.of(3), 0, 1, 18);
    closeSync(file);
    await step('Data').click();
    await chooseOption('Role of marks', 'Withhold as control');
    await page.getByText(/not saved.*is read-only/).waitFor();
    await step(/Check.*Out of date/).waitFor();
  });
});

/** A count in CNES's exchange format, which dates it at its start. No correction is applied or stated. */
function dorisRecord({ satellite, station, time, interval, 'range-rate': rate }) {
  const start = new Date(Date.parse(time) - 1000 * interval);
  const seconds = (start - Date.UTC(2020, 0, 1)) / 1000;
  const fields = [
    [7, satellite],
    [4, 3937],
    [5, station.padEnd(5)],
    [2, 20],
    [3, 1 + Math.floor(seconds / 86400)],
    [5, Math.floor(seconds % 86400)],
    [6, 0],
    [3, 110],
    [10, interval * 1e7],
    [11, Math.round(rate * 1e6)],
    [10, ''],
    [6, 1000],
  ];
  return `${fields
    .map(([width, value]) => String(value).padStart(width))
    .join('')
    .padEnd(96)}\n`;
}

describe('DORIS to a report', () => {
  const adjust = async (name) => {
    await button('Run').click();
    await entry(name).waitFor();
    await page.getByRole('main').getByText('Doppler RMS', { exact: true }).waitFor();
  };

  it('says what is missing, and fits the orbit', async () => {
    plumbline('new', 'network.plumb');
    run(
      'network.plumb',
      'simulate --name sim --preset quick --degree 4 --hours 12 --network 14 --orbits 1300/66 --link up --interval 60 --start 2020-01-01T01:00',
    );
    write('counts.dat', table('network.plumb', 'sim-passes').map(dorisRecord).join(''));
    write('beacons.csv', toCsv(table('network.plumb', 'sim-stations')));
    plumbline('export', 'network.plumb', 'sim-orbits', 'start.sp3');

    await newProject('doris.plumb');
    await entry('Doppler, step').click();
    await importFiles(['counts.dat']);
    await page.getByRole('alert').getByText('no coordinates for any station').waitFor();
    await importFiles(['beacons.csv', 'A table of stations'], ['start.sp3']);
    await button('Next').click();
    await chooseOption('Preset', /quick/i);
    await textbox('Degree').fill('4');
    await adjust('orbit-1');
  });

  it('excludes a pass, and runs again without it', async () => {
    await region('Passes').getByRole('gridcell').first().click();
    await button('Exclude this pass').click();
    await page.getByText('orbit-1 is out of date').waitFor();
    await button('Run again', region('Selection')).click();
    await entry('orbit-2').waitFor();
    await button('Clear the selection').click();
    await button('Next').click();
  });

  it('goes on after a reopening to the stations and the layer, with the settings of the orbit', async () => {
    await closeAndReopen('doris.plumb');
    await entry('Doppler, step').click();
    await adjust('orbit-3');
    await region('Network').waitFor();
    await button('Next').click();
    await textbox('Reference degree').fill('4');
    await page.getByRole('combobox', { name: 'Blocks' }).fill('60deg');
    await textbox('Arc length').fill('12');
    await adjust('layer-1');
    await region('Densities').waitFor();
    const [, orbits, stations, layer] = runsOf('doris.plumb');
    expect(orbits.settings).toMatchObject({ preset: 'quick', degree: 4, stations: 'fixed' });
    expect(stations.settings).toMatchObject({ preset: 'quick', degree: 4, stations: 'free' });
    expect(layer.settings).toMatchObject({
      preset: 'quick',
      arcHours: 12,
      stations: 'free',
      blocks: '60deg',
    });
    // The simulated noise is 1 mm/s.
    for (const { summary } of [orbits, stations, layer]) expect(summary.rms).toBeLessThan(1.2e-3);
  });

  it('writes the reports', async () => {
    await button('Next').click();
    for (const [stage, format, name] of [
      ['Stations', /PDF/, 'stations.pdf'],
      ['Orbits', /HTML/, 'orbits.html'],
    ]) {
      await button('Report', region(stage)).click();
      await page.getByRole('menuitem', { name: format }).click();
      await saveAs(name);
    }
    expect(readFileSync(path('stations.pdf'), 'latin1')).toMatch(/^%PDF/);
    expect(read('orbits.html')).toMatch(/Orbit adjustment: orbit-2[^]*Passes not used[^]*excluded/);
  });
});

describe("a recorded curve to tomorrow's passes", () => {
  const CARRIER = 437.2e6;

  it('identifies the satellite', async () => {
    write('site.txt', SITES);
    write('curve.dat', strfText(receive({}, 24, CARRIER)[0]));
    write('launch.tle', tleText({ number: 90002, anomaly: 13 }, {}, { number: 90003, node: 200 }));
    await newProject('radio.plumb');
    await importFiles(['site.txt'], ['curve.dat'], ['launch.tle']);
    await fromMenu('New run', /Satellite identification/);
    await button('Run').click();
    await region('Answer').getByText(/90001/).waitFor();
  });

  it('predicts its passes after a reopening', async () => {
    await closeAndReopen('radio.plumb');
    await button('Predict its passes').click();
    await textbox('Start').fill('2020-03-02');
    await button('Run').click();
    await entry('propagate-1').waitFor();
    const predicted = table('radio.plumb', 'propagate-1', 'passes');
    expect(new Set(predicted.map(({ satellite }) => satellite))).toEqual(new Set([90001]));
    // These are from satellite.js. Each must lie within a predicted pass.
    const heard = receive({}, 24, CARRIER, 86400);
    const secondsOf = (time) => time.getTime() / 1000 - (FIRST_DAY - 40587) * 86400;
    const isPredicted = (pass) =>
      predicted.some(({ rise, set }) => secondsOf(rise) <= pass[0][0] && pass.at(-1)[0] <= secondsOf(set));
    expect(heard.length).toBeGreaterThan(1);
    expect(heard.filter(isPredicted)).toHaveLength(heard.length);
  });
});
