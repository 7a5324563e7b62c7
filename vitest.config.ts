import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    globalSetup: ['scripts/generate.ts'],
    include: ['tests/**/*.test.ts'],
    // Outside tools set the pace of the slowest tests; no test asserts on time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: '100%',
    // Nothing keeps global state, so files can share a worker and its loaded modules.
    isolate: false,
  },
});
