// Imports a million gravity points and a million Doppler observations, and works with them and a million residuals
// in Chromium. This process is the host. PLUMBLINE_ROWS sets another size.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import type { Browser, Page } from 'playwright-core';
import { startBrowserHost } from '../cli/browser-host.ts';
import { median } from '../core/numeric/statistics.ts';
import { importFiles } from '../project/operations/import.ts';
import { createProject, withProject } from '../project/store/project-file.ts';
import { launchBrowser } from '../test/support/browser.ts';
import { storeResiduals, writeObservations } from './million-data.ts';
import { stepsIn } from './million-window.ts';
import { context } from './setup.ts';

const ROWS = Number(process.env.PLUMBLINE_ROWS ?? 1e6);
const MOST_IMPORT_RATIO = 12;
const MOST_OPENING_RATIO = 2;
const LONGEST_PAUSE_MILLISECONDS = 200;
const LONGEST_TASK_MILLISECONDS = 500;
const OPENINGS = 5;

const folder = mkdtempSync(join(tmpdir(), 'plumbline-bench-'));
process.env.PLUMBLINE_HOME = folder;
const [empty, tenth, full] = ['empty', 'tenth', 'full'].map((name) => join(folder, `${name}.plumb`));

function report(label: string, figures: string, isMet: boolean): void {
  console.log(`${label.padEnd(25)}${figures}${isMet ? '' : '  MISSED'}`);
  if (!isMet) process.exitCode = 1;
}

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

function timeImport(path: string, kind: 'anomaly' | 'doppler', rows: number): Promise<number> {
  const file = join(folder, `${kind}.csv`);
  writeObservations(file, kind, rows);
  return seconds(() =>
    withProject(path, (project) => importFiles(project, [file], { as: kind, simulated: true }, context)),
  );
}

/** `work` gets the time from asking for the page to its first screen, beside the list of data and runs. */
async function inWindow(
  browser: Browser,
  project: string,
  work: (page: Page, opening: number) => unknown,
): Promise<void> {
  const host = await startBrowserHost({ project });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  try {
    page.setDefaultTimeout(60_000);
    const heading = page.getByRole('heading', {
      name: project === empty ? 'Overview' : 'adjustment',
      level: 1,
    });
    await work(page, await seconds(() => page.goto(host.url).then(() => heading.waitFor())));
  } finally {
    await page.close();
    await host.close();
  }
}

async function timeOpening(browser: Browser): Promise<void> {
  const times: number[][] = [[], []];
  for (let round = 0; round < OPENINGS; round++)
    for (const [index, project] of [empty, full].entries())
      await inWindow(browser, project, (_, opening) => times[index].push(opening));
  const [bare, loaded] = times.map((each) => median(each));
  report(
    `Open, median of ${OPENINGS}`,
    `${loaded.toFixed(2)} s, empty ${bare.toFixed(2)} s: ${(loaded / bare).toFixed(2)} times (under ${MOST_OPENING_RATIO})`,
    loaded / bare < MOST_OPENING_RATIO,
  );
}

async function timeWork(page: Page): Promise<void> {
  const tasks = await page.evaluateHandle(() => {
    const lengths: number[] = [];
    new PerformanceObserver((list) =>
      lengths.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({
      entryTypes: ['longtask'],
    });
    return lengths;
  });
  const pauses = monitorEventLoopDelay();
  pauses.enable();
  console.log(
    `\nIn the window: the time, the host's longest pause (under ${LONGEST_PAUSE_MILLISECONDS} ms), and the page's longest task (under ${LONGEST_TASK_MILLISECONDS} ms; 0 is under 50)`,
  );
  for (const [label, mostSeconds, act] of stepsIn(page, ROWS)) {
    const time = await seconds(act);
    // What follows a step counts towards it.
    await page.waitForTimeout(1000);
    const [pause, task] = [
      pauses.max / 1e6,
      await tasks.evaluate((lengths) => Math.max(0, ...lengths.splice(0))),
    ];
    pauses.reset();
    report(
      label,
      `${`${time.toFixed(2)} s (under ${mostSeconds})`.padEnd(20)}${pause.toFixed(0).padStart(5)} ms${task.toFixed(0).padStart(7)} ms`,
      time < mostSeconds && pause < LONGEST_PAUSE_MILLISECONDS && task < LONGEST_TASK_MILLISECONDS,
    );
  }
}

let browser: Browser | undefined;
try {
  const [few, many] = [ROWS / 10, ROWS].map((rows) => rows.toLocaleString('en-US'));
  console.log(`A project of ${many} simulated gravity points and as many Doppler observations and residuals.
The residuals are stored directly as a simulated run, not computed.`);
  for (const path of [empty, tenth, full]) createProject(path);
  for (const kind of ['anomaly', 'doppler'] as const) {
    const [short, long] = [await timeImport(tenth, kind, ROWS / 10), await timeImport(full, kind, ROWS)];
    report(
      `Import, ${kind}`,
      `${few} rows ${short.toFixed(2)} s, ${many} rows ${long.toFixed(2)} s: ${(long / short).toFixed(1)} times (at most ${MOST_IMPORT_RATIO})`,
      long / short <= MOST_IMPORT_RATIO,
    );
  }
  await withProject(full, (project) => storeResiduals(project, 'adjustment', ROWS));
  browser = await launchBrowser();
  await timeOpening(browser);
  await inWindow(browser, full, timeWork);
} finally {
  await browser?.close();
  rmSync(folder, { recursive: true, force: true });
}
