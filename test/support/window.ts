import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { launchBrowser } from './browser.ts';
import { serve } from './host.ts';

export const SMALL = { width: 1280, height: 720 };
export const LARGE = { width: 1440, height: 900 };

/** The page of the sitting that is under way. */
export let page;

/**
 * Makes a file's tests one user's sitting with the built program: each goes on from where the last has stopped,
 * and none may raise an error in the page. Returns the function that opens the window, each time from a new host.
 */
export function sitting(box, options = {}) {
  const problems = [];
  let host, browser, failed;
  // Each would wait in vain for a screen that the failed one never reached.
  beforeEach(({ skip }) => skip(failed !== undefined, `it goes on from "${failed}", which failed`));
  afterEach(({ task, onTestFailed }) => {
    onTestFailed(() => void (failed = task.name));
    expect(problems).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await host?.stop();
  });

  async function openPage() {
    browser = await launchBrowser();
    page = await browser.newPage({ viewport: SMALL, ...options });
    // This only stops a hung test.
    page.setDefaultTimeout(90_000);
    page.on('dialog', (prompt) => (problems.push(prompt.message()), prompt.dismiss()));
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => {
      // The browser also reports each refusal by the API, and tests ask for those.
      const isRefusal = message.location().url.includes('/api/');
      if (message.type() === 'error' && !isRefusal) problems.push(message.text());
    });
  }

  return async (...words) => {
    await host?.stop();
    await Promise.all([serve(box, ...words).then((started) => (host = started)), browser ?? openPage()]);
    await page.goto(host.url);
    return host;
  };
}

/** A text must be the whole name. */
const named =
  (role) =>
  (name, within = page) =>
    within.getByRole(role, { name, exact: typeof name === 'string' });

export const button = named('button');
export const region = named('region');
export const textbox = named('textbox');
export const dialog = () => page.getByRole('dialog').last();
export const cell = (row, field) =>
  page.locator(`[role=row][data-rowindex="${row}"] [data-field="${field}"]`);
/** In the project's tree, by the start of its name. */
export const entry = (name) => button(new RegExp(`^${name}`), page.getByRole('navigation'));
export const heading = (name) => page.getByRole('heading', { name, exact: true, level: 1 });

/** Waits until the page has loaded and drawn all that it has begun to. */
export async function settle() {
  await page.waitForFunction(() => !document.querySelector('[aria-label=Loading]'));
  await page.evaluate(async () => {
    await document.fonts.ready;
    // One frame lays the page out, and the next shows what was drawn for the new sizes.
    for (const wait of [requestAnimationFrame, setTimeout, requestAnimationFrame, requestIdleCallback])
      await new Promise((resolve) => wait(resolve));
  });
}

export async function openEntry(name) {
  await entry(name).click();
  await heading(name).waitFor();
}

export async function fromMenu(menu, name) {
  await button(menu).click();
  await page.getByRole('menuitem', { name }).click();
}

export async function chooseOption(label, name) {
  await page.getByRole('combobox', { name: label }).click();
  await page.getByRole('option', { name }).click();
}

export async function editCell(row, field, text) {
  await cell(row, field).dblclick();
  await cell(row, field).locator('input').fill(text);
  await page.keyboard.press('Enter');
}

/** Opens the import wizard by mouse, on a file of the project's folder. */
export async function pickImport(name, contents) {
  await button('Import', page.getByRole('banner')).click();
  await button(name).click();
  await button('Choose').click();
  if (contents) await chooseOption(/Contents/, contents);
}

/** Opens the import wizard by keyboard. */
export async function typeImport(name) {
  await page.keyboard.press('Control+i');
  await dialog().getByLabel('File name').fill(name);
  await page.keyboard.press('Enter');
}

export async function closeDialog(name) {
  await button(name, dialog()).click();
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
}

export async function chooseOutput(name) {
  await page.getByLabel('File name').fill(name);
  await button('Save').click();
}

/** Waits until the job has written the file. */
export async function saveAs(name) {
  await chooseOutput(name);
  await page.getByText(new RegExp(`^Wrote .*${name}`)).waitFor();
}
