import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { diagnosticFormats } from "../../src/cli/formats/diagnostics.js";
import { renderDiagnostic } from "../../src/index.js";
import { run, scratch } from "../support/scratch.js";

describe("check", () => {
  const path = "a, b%/A.idl";
  const output = (...flags) => {
    const { status, stdout } = run(
      "nk-ts",
      ["check", ...flags],
      scratch({ [path]: "package A\n\ttypedef Uint8 T; // \u001b[2J" }),
      { FORCE_COLOR: "1" },
    );
    expect(status).toBe(1);
    return stdout;
  };

  test("as text, with no colour off a terminal and no control character from the source", () => {
    expect(output().split("\n")).toEqual([
      "a, b%/A.idl:2:10: error[unknown-type]: unknown type `Uint8`",
      "  2 |     typedef Uint8 T; // \\u001b[2J",
      "    |             ^^^^^",
      "  hint: did you mean `UInt8`?",
      "1 file checked: 1 error, 0 warnings",
      "",
    ]);
  });

  test("as JSON", () => {
    expect(JSON.parse(output("--format", "json")).diagnostics).toEqual([
      {
        path,
        line: 2,
        column: 10,
        length: 5,
        severity: "error",
        code: "unknown-type",
        message: "unknown type `Uint8`",
        hint: "did you mean `UInt8`?",
      },
    ]);
  });

  test("for GitHub", () => {
    expect(output("--format", "github")).toBe(
      "::error file=a%2C b%25/A.idl,line=2,col=10,endColumn=15,title=unknown-type::unknown type `Uint8`%0Ahint: did you mean `UInt8`?\n",
    );
  });

  test("as SARIF", () => {
    const [{ tool, results }] = JSON.parse(output("--format", "sarif")).runs;
    expect(tool.driver.rules[results[0].ruleIndex].id).toBe("unknown-type");
    expect(results[0].locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: "a%2C%20b%25/A.idl" },
      region: { startLine: 2, startColumn: 10, endColumn: 15 },
    });
  });
});

test("SARIF doubles the braces of a message, which would open a placeholder", () => {
  const location = { path: "p", line: 1, column: 1, length: 1 };
  const lines = diagnosticFormats.sarif([{ code: "syntax", severity: "error", message: "`{0}`", location }]);
  expect(JSON.parse(lines.join("")).runs[0].results[0].message.text).toBe("`{{0}}`");
});

test("a very long line is shown around the fault", () => {
  const location = {
    path: "p",
    line: 1,
    column: 5001,
    length: 1,
    sourceLine: `${"a".repeat(5000)}?${"b".repeat(5000)}`,
  };
  const [, source, marks] = renderDiagnostic({
    code: "c",
    severity: "error",
    message: "m",
    hint: undefined,
    location,
  }).split("\n");
  expect([source.length < 200, source[marks.indexOf("^")]]).toEqual([true, "?"]);
});

describe("test", () => {
  const policy = String.raw`use nk.base._ task class A
assert "a <b> & \"c\"" {
  sequence "passes # SKIP" { deny execute dst=A }
  sequence "two\nlines" { execute dst=A }
}`;
  const output = (format, text = policy) => {
    const { status, stdout } = run("nk-ts", ["test", "--format", format], scratch({ "p.psl": text }));
    expect(status).toBe(1);
    return stdout;
  };

  test("as JSON", () => {
    expect(JSON.parse(output("json"))).toMatchObject({
      passed: 1,
      failed: 1,
      tests: [
        { suite: 'a <b> & "c"', passed: true },
        { name: "two\nlines", failure: { expected: "grant", actual: "deny", explanation: "no rule matched" } },
      ],
    });
  });

  test("as JUnit", () => {
    const xml = output("junit");
    expect(xml).toContain('<testsuite name="a &#60;b&#62; &#38; &#34;c&#34;" tests="2" failures="1">');
    expect(xml).toContain('<failure message="expected grant, got deny">p.psl:4:27\n');
    expect(output("junit", "assert {")).toMatch(/errors="1"[^]*<error message="expected/);
  });

  test("as TAP", () => {
    const lines = output("tap").split("\n");
    expect(lines.slice(0, 4)).toEqual([
      "TAP version 13",
      "1..2",
      'ok 1 - a <b> & "c" > passes \\# SKIP',
      'not ok 2 - a <b> & "c" > two\\\\u000alines',
    ]);
    expect(parse(lines.slice(5, 8).join("\n"))).toEqual({
      message: "expected grant, got deny",
      at: "p.psl:4:27",
      explanation: "no rule matched",
    });
    expect(output("tap", "assert {")).toContain("Bail out! p.psl:1:9");
  });

  test("fails when there is nothing to run", () => {
    expect(output("text", "use nk.base._")).toMatch(/error\[no-tests\][^]*\n0 passed, 0 failed\n$/);
  });
});

test("build, describe and diff give JSON too, with the faults of writing and of git in it", () => {
  const folder = scratch({ "A.idl": "package A", "taken/A.idl.ts": "mine" });
  const json = (...args) => {
    const { status, stdout } = run("nk-ts", [...args, "--format", "json"], folder);
    return { status, ...JSON.parse(stdout) };
  };
  expect(json("build")).toMatchObject({ status: 0, output: "generated", files: 1, written: 1, removed: 0 });
  const faults = (code) => ({ status: 1, diagnostics: expect.arrayContaining([expect.objectContaining({ code })]) });
  expect(json("build", "-o", "taken")).toEqual(faults("unwritable-output"));
  expect(json("diff", "--against", "nowhere")).toMatchObject({ ...faults("unreadable-file"), safe: false });
  expect(json("describe", "A.idl")).toMatchObject({ status: 0, name: "A" });
});
