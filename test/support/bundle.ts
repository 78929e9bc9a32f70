import { execFileSync } from "node:child_process";

/** The tests that start commands or compile against the package must see the current source. */
export function setup() {
  // Every project inherits this set-up, and the root runs it too.
  if (process.env.NK_TS_TEST_BUILT) return;
  process.env.NK_TS_TEST_BUILT = "1";
  for (const script of ["bundle", "bundle-types"])
    execFileSync(process.execPath, [`scripts/${script}.js`], { stdio: "inherit" });
}
