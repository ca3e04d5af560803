import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // Vitest would leave one of two cores idle, and many of these tests mostly wait.
    maxWorkers: "100%",
    include: ["tests/unit/**/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
