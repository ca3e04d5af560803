import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["tests/cluster/*.test.ts"], testTimeout: 180_000, hookTimeout: 120_000 },
});
