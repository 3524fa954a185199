import { enableCompileCache } from 'node:module';
import { defineConfig } from 'vitest/config';

// Every process and thread that loads the sources would otherwise strip their types and compile them anew.
process.env.NODE_COMPILE_CACHE ??= enableCompileCache().directory;

// Node loads the sources itself. Vite would put a getter in the way of every imported name, inner loops included.
// It keeps only the tests, and electron/, whose imports are mocked.
const server = { deps: { external: [/^(?!.*\/(test|electron)\/).*\.ts$/] } };

// The limits only stop a hung test. Speed is measured by `npm run bench`.
const limits = { testTimeout: 600_000, hookTimeout: 600_000, expect: { poll: { timeout: 90_000 } } };

export default defineConfig({
  test: {
    // Most tests wait on one process, so every core can have a file.
    maxWorkers: '100%',
    projects: [
      {
        test: {
          name: 'test',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{validation,install}/**'],
          // The files share what is loaded and warm, so each must undo its mocks and its changes to the environment.
          isolate: false,
          server,
          ...limits,
        },
      },
      // These wait on the registry, while the validation has the cores.
      {
        test: {
          name: 'install',
          include: ['test/install/**/*.test.ts'],
          testTimeout: 1_800_000,
          hookTimeout: 1_800_000,
        },
      },
      { test: { name: 'validate', include: ['test/validation/**/*.test.ts'], server, ...limits } },
    ],
  },
});
