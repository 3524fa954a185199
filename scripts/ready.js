// Behind every npm script that must work on a fresh clone: installs and builds what is missing, then runs the task.
// Plain JavaScript, because it starts on Node 20 with no packages. It prints only to standard error.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isModernNode, modernNode, runOnModernNode, TETHERED } from '../cli/modern-node.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const [task, ...rest] = process.argv.slice(2);
const SOURCES = [
  'core',
  'workers',
  'presentation',
  'project',
  'cli',
  'electron',
  'renderer',
  'scripts',
  'docs',
];

/** Runs `make` unless the stamp file shows that it has already run for this fingerprint. */
async function ensure(stamp, fingerprint, message, make) {
  const path = join(root, stamp);
  const digest = () => createHash('sha256').update(fingerprint()).digest('hex');
  if (existsSync(path) && readFileSync(path, 'utf8') === digest()) return;
  console.error(message);
  const status = await make();
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(path, digest());
}

const lock = () => readFileSync(join(root, 'package-lock.json'), 'utf8');
const sources = () =>
  SOURCES.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name)),
  )
    .filter((path) => statSync(path).isFile())
    .map((path) => `${path} ${statSync(path).mtimeMs}`)
    .join('\n');
const quietly = { cwd: root, stdio: ['ignore', 2, 2] };

function install() {
  // npm ci empties node_modules, which Windows forbids while the Node in there is running.
  const command = existsSync(join(root, 'node_modules')) ? 'install --no-save' : 'ci';
  // Only the node package needs its install script. That of better-sqlite3 would ask for a compiler, and then build nothing.
  const line = `npm ${command} --include=dev --include=optional --ignore-scripts --no-audit --no-fund --loglevel=error`;
  // Under `npm install --global .` or `npm link`, these packages still belong in the checkout.
  const options = { ...quietly, shell: true, env: { ...process.env, npm_config_global: 'false' } };
  const { status } = spawnSync(line, options);
  if (status === 0 && !isModernNode) spawnSync('npm rebuild node', options);
  return status;
}

/** npm calls `prepare` at the end of an install, before it packs or links, and in its clone of a git URL. */
function stopUnlessPreparable(hasBuildTools) {
  const { env } = process;
  const stop = (status, reason) => {
    console.error(`Plumbline was not built: ${reason}.`);
    process.exit(status);
  };
  // pacote, npm's fetcher, sets this in a clone. A package made there without a build would be of no use.
  const isClone = '_PACOTE_NO_PREPARE_' in env;
  if (isClone && env.npm_config_global === 'true')
    stop(1, 'npm cannot build a git URL for a global install. Run `npm pack URL`, and install that tarball');
  if (!['install', 'ci'].includes(env.npm_command)) return;
  if (hasBuildTools && !modernNode()) stop(isClone ? 1 : 0, 'Node 24 is missing. Run: npm rebuild node');
  if (!hasBuildTools && (env.NODE_ENV === 'production' || env.npm_config_omit?.includes('dev')))
    stop(0, 'the development packages were left out');
}

const hasBuildTools = existsSync(join(root, 'node_modules/assemblyscript'));
if (task === 'prepare') stopUnlessPreparable(hasBuildTools);
// An install that has just called `prepare` must not be followed by another.
if (task !== 'prepare' || !hasBuildTools)
  await ensure('node_modules/.plumbline-installed', lock, 'Installing packages…', install);
await ensure(
  'dist/.built',
  () => lock() + sources(),
  'Building…',
  () => runOnModernNode(['scripts/build.ts'], quietly),
);

const vitest = (project) => [
  join(root, 'node_modules/vitest/vitest.mjs'),
  'run',
  '--project',
  project,
  ...rest,
];
const commands = {
  start: [join(root, 'dist/cli.js'), ...(rest.length > 0 ? rest : ['open', '--example', 'doppler'])],
  test: vitest('test'),
  validate: vitest('validate'),
  install: vitest('install'),
  dist: [join(root, 'node_modules/electron-builder/cli.js'), '--publish', 'never', ...rest],
  bench: [join(root, 'bench/main.ts'), ...rest],
};
if (task in commands) {
  // npm moves to the package's folder, but the user's paths are relative to where they typed the command.
  const cwd = task === 'start' ? (process.env.INIT_CWD ?? process.cwd()) : root;
  process.exit(
    await runOnModernNode(commands[task], { cwd, stdio: task === 'start' ? TETHERED : 'inherit' }),
  );
}
