import { locate } from "../diagnostics/span.js";
import type { CheckedCase, Policy } from "../policy/ir.js";
import { portablePath } from "../policy/tables.js";
import { toHex } from "../runtime/wire/bytes.js";
import { textOf } from "../source/source-file.js";
import { literal, stringLiteral } from "./escape.js";
import { type Code, type GeneratedFile, runtimeModule } from "./generated-file.js";

/** Adds a policy's PAL tests to a file, as vitest tests. `create` is the name there of `createSecurityModule`. */
export function emitTests(policy: Policy, file: GeneratedFile, create: () => string): GeneratedFile {
  const printCase = ({ span, expected, byName, event }: CheckedCase): Code => {
    const { path, line, column } = locate(span);
    const { message, src, dst, ...names } = event;
    const fields = literal({ ...names, src: { ...src }, dst: dst && { ...dst } }).slice(2, -2);
    const encoded = message === undefined ? "" : `, message: kss.fromHex(${stringLiteral(toHex(message))})`;
    const source = stringLiteral(`${portablePath(policy, path)}:${line}:${column}: ${textOf(span)}`);
    return [
      "{",
      [`source: ${source},`, `expected: "${expected}",`, `byName: ${byName},`, `event: { ${fields}${encoded} },`],
      "},",
    ];
  };

  for (const { name, setup, tests } of policy.suites.filter((suite) => suite.tests.length > 0)) {
    file.importValue(runtimeModule, "kss");
    const bodies = tests.flatMap((test) => [
      "",
      `${file.importValue("vitest", "test")}(${stringLiteral(test.name)}, () => {`,
      [
        `kss.assertCases(${create()}(), [`,
        ["...setup,", ...[...test.cases, ...test.cleanUp].flatMap(printCase)],
        "]);",
      ],
      "});",
    ]);
    file.print([
      `${file.importValue("vitest", "describe")}(${stringLiteral(name)}, () => {`,
      [`const setup: ${file.importType(runtimeModule, "TestCase")}[] = [`, setup.flatMap(printCase), "];", ...bodies],
      "});",
    ]);
  }
  return file;
}
