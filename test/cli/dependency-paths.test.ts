import { expect, test } from "vitest";
import { createMemoryHost, generateEinit, generateModule, generateTransport } from "../../src/index.js";

const files = { "A.edl": "entity A", "init.yaml": "entities: [{ name: A }]", "p.psl": "use EDL A" };

function codes(from, to) {
  const host = createMemoryHost(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${from}/${path}`, text])),
  );
  const options = { host, outDir: to, outFile: `${to}/out.ts`, dependencyFile: "rule.d" };
  return [
    generateTransport([`${from}/A.edl`], options),
    generateEinit(`${from}/init.yaml`, options),
    generateModule(`${from}/p.psl`, options),
  ].map(({ diagnostics, outputs }) => [outputs.length > 0, ...new Set(diagnostics.map(({ code }) => code))]);
}

test.each(["a;b", "a|b", "a=b", "a%b", "a\\b", "a\tb", "a\nb", "a[bc]", "~", "./~a"])(
  "%j, which Make would not take for a path, is refused for an input and for an output",
  (name) => {
    const refused = [true, false, false].map((isMade) => [isMade, "unsafe-dependency-path"]);
    expect(codes(name, "out")).toEqual(refused);
    expect(codes("in", name)).toEqual(refused);
  },
);

test("`nk-gen-ts` writes the code of such a path, and no rule", () => {
  const { outputs } = generateTransport(["a=b/Api.idl"], { host: createMemoryHost({ "a=b/Api.idl": "package Api" }) });
  expect(outputs.map(({ path }) => path)).toEqual(["Api.idl.ts"]);
});

test("other signs are taken", () => {
  expect(codes("a b#$:'&(я)~[", "o~ut]")).toEqual(Array(3).fill([true]));
});
