import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: {
      "nk-ts/runtime": source("runtime/index.ts"),
      "nk-ts/kernel": source("kernel/index.ts"),
      "nk-ts/testing": source("testing/index.ts"),
    },
  },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{browser,deploy,editors,install}/**"],
          // Node parses these certificates at every start, and none of the hundreds of processes here uses TLS.
          env: { NODE_EXTRA_CA_CERTS: "" },
        },
      },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
      { extends: true, test: { name: "deploy", include: ["test/deploy/*.test.ts"] } },
      { extends: true, test: { name: "editors", include: ["test/editors/*.test.ts"] } },
      { extends: true, test: { name: "install", include: ["test/install/*.test.ts"] } },
    ],
    globalSetup: "test/support/bundle.ts",
    testTimeout: 60_000,
    hookTimeout: 60_000,
    isolate: false,
    // As in src/cli/launch/optimizer.ts: most of the code under test runs too briefly to repay being optimized.
    execArgv: process.versions.v8.startsWith("11.") ? ["--interrupt-budget=600000"] : [],
    maxWorkers: "100%",
  },
});
