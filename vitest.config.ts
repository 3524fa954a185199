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
      { test: { name: 'install', include: ['test/install/**/*.test.ts'], ...limits } },
      { test: { name: 'validate', include: ['test/validation/**/*.test.ts'], ...limits } },
    ],
  },
});
