import { describe, expect, test } from "vitest";
import { check, createMemoryHost } from "../../src/index.js";
import { sideChannels } from "../../src/solution/side-channels.js";
import { solutionFiles } from "../kernel/rig.js";

describe("the configuration", () => {
  const messagesOf = (config) => {
    const files = solutionFiles({ programs: { Server: "", Peer: "", Client: "" } });
    const host = createMemoryHost({ ...files, "nk.config.yaml": config });
    const { diagnostics } = check(["."], { host, allow: ["opaque-names"] });
    return diagnostics.map(({ location, message }) => `${location.line}: ${message}`);
  };

  test("warns once of each pair of tasks that share the network or a writable path", () => {
    const config = `confine: true\ntasks:
      Server: { write: [data, logs], network: true, read: [static] }
      Peer: { read: [data/out, static, data2], network: false }
      Client: { write: [./logs/], network: true }
      Absent: { write: [.], network: true }`;
    expect(messagesOf(config).sort()).toEqual([
      "3: `Server` can reach `Client` through `logs`, past the policy",
      "3: `Server` can reach `Client` through the network, past the policy",
      "3: `Server` can reach `Peer` through `data/out`, past the policy",
    ]);
  });

  test("a reader of a path is no source", () => {
    const task = (read, write) => ({ read: read.map((path) => ({ path })), write: write.map((path) => ({ path })) });
    const tasks = new Map(Object.entries({ A: task(["d"], []), B: task([], ["d/e"]) }));
    expect(sideChannels(tasks, ["A", "B"], createMemoryHost({}))).toMatchObject([{ from: "B", to: "A", path: "d/e" }]);
  });

  test.each([
    ["confine: yes", "expected `true` or `false`"],
    ["tasks: { Server: { memory: 256 } }", "expected a size of at least `32M`, such as `256M` or `2G`"],
    ["tasks: { Server: { reads: [] } }", "unknown key `reads`"],
  ])("refuses `%s`", (config, message) => {
    expect(messagesOf(config)).toEqual([`1: ${message}`]);
  });
});
