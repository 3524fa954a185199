// Compiles the SIMD kernels, then bundles the programs and the window into dist/.
import asc from 'assemblyscript/asc';
import { build, type BuildOptions } from 'esbuild';
import { rmSync, writeFileSync } from 'node:fs';
import { buildManual } from './manual.ts';

async function compileKernels(): Promise<void> {
  let binary: Uint8Array = new Uint8Array();
  const flags =
    '-O3 --noAssert --runtime stub --enable simd,relaxed-simd,threads --importMemory --sharedMemory --noExportMemory --initialMemory 1 --maximumMemory 65535 --outFile kernels.wasm';
  const { error, stderr } = await asc.main(['core/numeric/kernels/simd.as.ts', ...flags.split(' ')], {
    writeFile: (_name, contents) => void (binary = contents as Uint8Array),
  });
  if (error)
    throw new Error(`The kernels did not compile:\n${(stderr as { toString(): string }).toString()}`);
  writeFileSync(
    'core/numeric/kernels/binary.js',
    `// Made from simd.as.ts by scripts/build.ts.\nexport const binary = new Uint8Array([${binary.join(',')}]);\n`,
  );
}

/**
 * These find files of their own at run time, or are data. All other libraries are bundled, since finding and linking
 * their thousand modules was most of a command's start.
 */
const UNBUNDLED = [
  'better-sqlite3',
  'electron',
  'piscina',
  'h5wasm',
  'pdfmake',
  '@resvg/resvg-wasm',
  '@zip.js/zip.js',
  'open',
  'world-atlas',
];

const forNode: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node24',
  external: UNBUNDLED,
  outdir: 'dist',
  logLevel: 'warning',
};

await compileKernels();
rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({
    ...forNode,
    format: 'esm',
    splitting: true,
    // Libraries in CommonJS ask for Node's own modules in this way.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    entryPoints: {
      cli: 'cli/main.ts',
      electron: 'electron/main.ts',
      tasks: 'workers/tasks.ts',
      side: 'cli/side.ts',
      utility: 'electron/utility.ts',
    },
  }),
  // A sandboxed preload must be one CommonJS file.
  build({ ...forNode, format: 'cjs', entryPoints: ['electron/preload.ts'], outExtension: { '.js': '.cjs' } }),
  build({
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2024',
    entryPoints: ['renderer/main.tsx', 'renderer/index.html', 'renderer/icon.svg'],
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
    outdir: 'dist/renderer',
    logLevel: 'error',
  }),
]);
buildManual('dist/renderer');
