import { defineConfig } from 'vitest/config';

// The limits only stop a hung test. Speed is measured by `npm run bench`.
const limits = { testTimeout: 600_000, hookTimeout: 600_000 };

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
      { test: { name: 'validate', include: ['test/validation/**/*.test.ts'], ...limits } },
    ],
  },
});
