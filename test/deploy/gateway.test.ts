import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { canConfine } from "../kernel/rig.js";
import { readFolder } from "../support/compile.js";
import { run, runNode, scratch } from "../support/scratch.js";

test.runIf(canConfine)(
  "gateway runs confined from a bundle, and its plug-in does get out when it is not confined",
  () => {
    const [folder, out] = [scratch({ ...readFolder("examples/gateway"), "state/old": "" }), scratch()];
    expect(run("nk-ts", ["bundle", "-o", out], folder)).toMatchObject({ status: 0, stderr: "" });
    const open = run("nk-ts", ["run", "--no-config"], folder);
    expect([open.status, open.stdout.match(/cannot (read|leave|reach|see)/)]).toEqual([1, null]);
    rmSync(folder, { recursive: true });
    const { status, stdout, stderr } = runNode([join(out, "main.js")], "/");
    expect(stdout.match(/GET .*/g)).toEqual(['GET /sign: "hello" with a valid signature', "GET /export: 403"]);
    expect(stderr.match(/(?<=^kernel: denied .*method=)\w+/gm)).toEqual(["Export", "Connect"]);
    expect([status, stdout.match(/Plugin\] cannot /g).length]).toEqual([0, 8]);
  },
);
