import { expect, test } from "vitest";
import { createInProcessTransport } from "../../src/runtime/index.js";
import { loadTransport, readFolder } from "../support/compile.js";
import { linkPackage, run, scratch } from "../support/scratch.js";
import { typeErrors } from "../support/type-errors.js";

const files = readFolder("fixtures/awkward");
const selections = [
  [],
  ["--types"],
  ["--interface"],
  ["--endpoints"],
  ["--client"],
  ["--server"],
  ["--trace-client-ipc", "dump", "--trace-server-ipc", "headers"],
];

test("awkward names and comments compile under the strictest flags, whatever is selected", () => {
  const folder = scratch(files);
  linkPackage(folder);
  selections.forEach((flags, index) => {
    expect(
      run("nk-gen-ts", [...flags, "--allow", "type-before-definition", "-o", `out ${index}`, "Promise.edl"], folder),
    ).toMatchObject({
      status: 0,
      output: "",
    });
  });
  expect(typeErrors(folder)).toBe("");
});

test("that type check finds a misuse of the package", () => {
  const folder = scratch({ "a.ts": 'import { connect } from "nk-ts/runtime";\nconnect(process.argv[2]);\n' });
  linkPackage(folder);
  expect(typeErrors(folder)).toMatch(/^a\.ts\(2,9\): error [^]*'string \| undefined'/);
});

test("awkward names work at run time", async () => {
  const load = loadTransport(files);
  const { createPromiseDispatcher, createPromiseProxy, Names } = load("Promise.edl.ts");
  const own = (entries) => Object.fromEntries(entries);
  const object = own([
    ["__proto__", 1],
    ["constructor", 2],
    ["toString", 3],
  ]);
  const server = {
    new(input) {
      if (input.this.readonly.inner.then === 0) throw new Names.NewError({ message: { message: "no" }, name: 7 });
      expect(Object.entries(Object.getOwnPropertyDescriptor(input, "__proto__")!.value)).toEqual(
        Object.entries(object),
      );
      return { then: { kind: "__proto__", value: { message: "hi" } } };
    },
    New: () => ({ constructor: 2n ** 64n - 1n }),
    then_: () => ({ delete: 4 }),
    constructor_() {},
    toString: ({ in: value }) => ({ out: value }),
  };
  const dispatcher = createPromiseDispatcher({ interface: server, class: { then: server, constructor: {} } });
  // Awaiting a proxy would call its `then`, if it had one.
  const proxy = await (await createPromiseProxy(createInProcessTransport(dispatcher))).class.then;
  const input = (then) =>
    own([
      ["this", { readonly: { inner: { then } } }],
      ["__proto__", object],
    ]);

  expect(await proxy.new(input(1))).toEqual({ then: { kind: "__proto__", value: { message: "hi" } } });
  await expect(proxy.new(input(0))).rejects.toMatchObject({
    name: "NewError",
    parameters: { message: { message: "no" }, name: 7 },
  });
  const buffers = { value: new Uint8Array(4), w: new Uint8Array(), r: { handle: 0, rights: 0 } };
  expect((await proxy.New(buffers)).constructor).toBe(2n ** 64n - 1n);
  expect(await proxy.then_()).toEqual({ delete: 4 });
  expect(await proxy.toString({ in: 9, _: 0 })).toEqual({ out: 9 });
  expect(load("Globals.idl.ts")).toMatchObject({
    Largest: 2n ** 64n - 1n,
    Smallest: -(2n ** 63n),
    undefined_: 1,
    wire: 3,
  });
});
