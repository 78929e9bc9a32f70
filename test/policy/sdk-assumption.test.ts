import { expect, test } from "vitest";
import { createMemoryHost } from "../../src/index.js";
import { diff } from "../../src/operations/diff.js";
import { explain } from "../../src/operations/explain.js";
import { errorsOf, expectTestsToPass, lab } from "../support/compile.js";
import { faultsOf, policy } from "./support.js";

const broad = "use EDL kl.VfsNet use EDL far.Away execute { grant () } request { grant () }";
const options = { externals: ["far.Away"] };
const closed = "request component=lab.Shelf { deny () } request interface=lab.Store { deny () }";
const cases = (...lines: string[]) => `assert { sequence { ${lines.join("\n")} } }`;
const call = (server: string, name = "net.Send") => `lab.Client ~> ${server} : ${name} {}`;
const kernelCall = call("kl.core.Core", "vmm.VMM.Map");

test("a rule on the solution's own names spares the kernel and the SDK, but not an external class", async () => {
  const tests = cases(kernelCall, call("kl.VfsNet"), `deny ${call("far.Away")}`);
  await expectTestsToPass(policy(`${broad} ${closed} ${tests}`), options);
});

test("a class of the SDK that is named with `--external` may serve anything", async () => {
  const tests = cases(kernelCall, `deny ${call("kl.VfsNet")}`);
  await expectTestsToPass(policy(`${broad} ${closed} ${tests}`), { externals: ["far.Away", "kl.VfsNet"] });
});

test("a rule on a name of the SDK can still deny", async () => {
  const tests = cases(`deny ${kernelCall}`, `deny ${call("kl.VfsNet")}`);
  await expectTestsToPass(policy(`${broad} request component=kl.Part { deny () } ${tests}`), options);
});

test("a binding that names both makes the class serve the name, for every binding", async () => {
  const both = "response src=kl.VfsNet interface=lab.Store { grant () }";
  await expectTestsToPass(
    policy(`${broad} ${closed} ${both} ${cases(kernelCall, `deny ${call("kl.VfsNet")}`)}`),
    options,
  );
});

test("the SDK's component in a class of the solution is spared too", async () => {
  const logger = { "Logger.edl": "task class Logger components { log : kl.KlogStorage }" };
  const tests = cases(call("Logger", "log.storage.Write"));
  await expectTestsToPass(policy(`use EDL Logger ${broad} ${closed} ${tests}`, logger), options);
});

test("a test cannot give the SDK an interface of the solution", () => {
  const event = "request src=lab.Client dst=kl.VfsNet endpoint=net interface=lab.Store method=Put";
  expect(faultsOf(`use EDL kl.VfsNet\n${cases(event)}`)).toContain(
    "2:21 bad-test-case: `kl.VfsNet` does not serve `lab.Store`",
  );
});

test("`explain` lists no binding that the module passed over", async () => {
  const host = createMemoryHost(policy(`${broad} ${closed}`));
  const { explained } = await explain("security.psl", kernelCall, { host, ...options });
  expect(explained.map(({ granted, bindings }) => [granted, bindings.map((it) => it.selectors)])).toEqual([
    [true, ["request"]],
  ]);
});

test("`diff` sees the calls that open when no binding names both any more", async () => {
  const both = "response src=kl.VfsNet interface=lab.Store { deny () }";
  const versions = Object.entries({ old: both, new: "" }).flatMap(([folder, rule]) =>
    Object.entries({ ...lab, ...policy(`${broad} ${closed} ${rule}`) }).map(([path, text]) => [
      `${folder}/${path}`,
      text,
    ]),
  );
  const result = await diff("old", "new", { host: createMemoryHost(Object.fromEntries(versions)), ...options });
  expect(errorsOf(result.diagnostics)).toEqual([]);
  expect(JSON.stringify(result)).toMatch(/"event":"request","server":"kl.VfsNet".*"change":"wider"/);
});

test("the kernel's `efi.Efi` is known by its interface", async () => {
  const rules = "request interface=kl.core.Efi { grant () } request interface=kl.core.PM { deny () }";
  await expectTestsToPass(policy(`${rules} ${cases(call("kl.core.Core", "efi.Efi.GetVariable"))}`));
});

test.each([
  ["security method=Start {}", "`security` needs a `src` selector in a test"],
  ["kl.core.Core ! Start {}", "the kernel makes no security queries"],
])("the case `%s` is refused", (line, problem) => {
  expect(faultsOf(cases(line))).toEqual([`1:21 bad-test-case: ${problem}`]);
});
