import { execFileSync } from "node:child_process";

/** The tests that start commands or compile against the package must see the current source. */
export function setup() {
  execFileSync(process.execPath, ["scripts/bundle.js"], { stdio: "inherit" });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
