import { expect, test } from "vitest";
import { createMemoryHost, generateTransport } from "../../src/index.js";
import { brief, lab, loadOutputs } from "../support/compile.js";

function generate(files, paths, options = {}) {
  const result = generateTransport(paths, { host: createMemoryHost(files), includeDirs: ["."], ...options });
  return { ...result, texts: Object.fromEntries(result.outputs.map(({ path, text }) => [path, text])) };
}

test("source and output, side by side", async () => {
  const source = `// Keeps a count.
package demo.Counter

const UInt8 MaxLabel = 16; // In bytes.

/* A step, up or down. */
struct Step {
    SInt32 by;
    string<MaxLabel> label; // Shown in the log.
}

interface {
    // Applies the steps in order.
    Add(in sequence<Step, 4> steps, out SInt64 total, error UInt16 status);
    Reset();
}
`;
  const { texts } = generate({ "Counter.idl": source }, ["Counter.idl"]);
  await expect(`${source}\n----------\n\n${texts["Counter.idl.ts"]}`).toMatchFileSnapshot("__snapshots__/Counter.txt");
});

test("a file brings the code of all that it uses, and a Make rule of its own", () => {
  const { texts } = generate(lab, ["lab/Server.edl"], { outDir: "my out" });
  expect(Object.keys(texts).sort()).toEqual(
    ["Control.idl.ts", "Server.edl.nk.d", "Server.edl.ts", "Shelf.cdl.ts", "Store.idl.ts"].map(
      (name) => `my out/${name}`,
    ),
  );
  expect(texts["my out/Server.edl.nk.d"]).toContain(
    "my\\ out/Server.edl.ts: \\\n  lab/Server.edl \\\n  lab/Store.idl \\\n  lab/Shelf.cdl \\\n  lab/Control.idl\n",
  );
});

test.each([
  [["types"], ["MaxName"], ["PutRequest", "createStoreProxy", "createStoreDispatcher"]],
  [["messages"], ["MaxName", "PutRequest", "PutError"], ["createStoreProxy", "createStoreDispatcher"]],
  [["client"], ["PutRequest", "createStoreProxy"], ["createStoreDispatcher"]],
  [["server"], ["PutRequest", "createStoreDispatcher"], ["createStoreProxy"]],
  [["client", "server"], ["createStoreProxy", "createStoreDispatcher"], []],
])("the parts %s", (parts, present, absent) => {
  const names = Object.keys(loadOutputs(generate(lab, ["lab/Store.idl"], { parts }).outputs)("Store.idl.ts"));
  expect([...present, ...absent].filter((name) => names.includes(name))).toEqual(present);
});

test.each([
  ["js", "./Store.idl.js"],
  ["ts", "./Store.idl.ts"],
  ["none", "./Store.idl"],
])("the import extension %s", (importExtension, specifier) => {
  expect(generate(lab, ["lab/Shelf.cdl"], { importExtension }).texts["Shelf.cdl.ts"]).toContain(`from "${specifier}";`);
});

test("packages with the same short name get their full names", () => {
  const files = {
    "a/Types.idl": "package a.Types struct Point { UInt8 x; }",
    "b/Types.idl": "package b.Types struct Point { UInt16 x; }",
    "Api.idl": "package Api import a.Types import b.Types interface { Move(in a.Types.Point p, in b.Types.Point q); }",
  };
  const { outputs } = generate(files, ["Api.idl"]);
  const { MoveRequest } = loadOutputs(outputs)("Api.idl.ts");
  expect(outputs.map(({ path }) => path)).toEqual(["Api.idl.ts", "a.Types.idl.ts", "b.Types.idl.ts", "Api.idl.nk.d"]);
  expect(MoveRequest.decode(MoveRequest.encode({ p: { x: 1 }, q: { x: 300 } }))).toEqual({
    p: { x: 1 },
    q: { x: 300 },
  });
});

test("a file's code does not depend on what else is generated, or in which order", () => {
  const alone = generate(lab, ["lab/Store.idl"]).texts["Store.idl.ts"];
  expect(generate(lab, ["lab/Shelf.cdl", "lab/Server.edl"]).texts["Store.idl.ts"]).toBe(alone);
});

test("endpoints after an opaque component cannot be generated, but those before it can", () => {
  const edl = (components) => ({
    ...lab,
    "A.edl": `task class A endpoints { own : lab.Store } components { ${components} }`,
  });
  const refused = generate(edl("log : kl.Klog shelf : lab.Shelf"), ["A.edl"]);
  expect(refused.outputs).toEqual([]);
  expect(refused.diagnostics.map(brief)).toContain(
    "A.edl:1:12 needs-sdk: cannot know the RIID of `shelf.store` without the description of `kl.Klog`",
  );
  expect(loadOutputs(generate(edl("shelf : lab.Shelf log : kl.Klog"), ["A.edl"]).outputs)("A.edl.ts").riids).toEqual({
    own: 0,
    "shelf.store": 1,
  });
});
