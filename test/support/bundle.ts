import { execFileSync } from "node:child_process";

/** The tests that start commands or compile against the package must see the current source. */
export function setup() {
  // Every project inherits this set-up, and the root runs it too.
  if (process.env.NK_TS_TEST_BUILT) return;
  process.env.NK_TS_TEST_BUILT = "1";
  execFileSync(process.execPath, ["scripts/bundle.js"], { stdio: "inherit" });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
