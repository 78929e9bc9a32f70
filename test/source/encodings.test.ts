import { describe, expect, test } from "vitest";
import { build, createMemoryHost } from "../../src/index.js";
import { diagnose } from "../support/compile.js";

const clean = {
  "Api.idl": "package Api\n\ninterface {\n    Get(in string<8> key);\n}\n",
  "Server.edl": "task class Server\nendpoints {\n    api : Api\n}\n",
  "security.psl": "use nk.base._\nuse EDL Server\n// Everything starts.\nexecute { grant () }\n",
  "init.yaml": "entities:\n- name: Server\n  args:\n  - 010\n",
};
const utf16 = (text) => Buffer.from(text, "utf16le");
const commented = (text, path, bytes) =>
  Buffer.concat([Buffer.from(`${text}\n${path.endsWith("yaml") ? "#" : "//"} `), Buffer.from(bytes)]);
const saved = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16 LE": (text) => utf16(`\ufeff${text}`),
  "UTF-16 BE": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 with no mark": utf16,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no final line break": (text) => text.trimEnd(),
  "a final Ctrl-Z": (text) => `${text}\u001a`,
  "Windows-1251 in a comment": (text, path) => commented(text, path, [0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2]),
  "Latin-1 in a comment": (text, path) => commented(text, path, [0x63, 0x61, 0x66, 0xe9, 0x85, 0xa0]),
};

function outputsOf(files, folder = ".") {
  const placed = Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));
  const { ok, outputs } = build(folder, { host: createMemoryHost(placed), outDir: "out" });
  expect(ok).toBe(true);
  return outputs;
}

describe("a solution builds to the same code with", () => {
  test.each(Object.entries(saved))("%s", (_, save) => {
    const files = Object.fromEntries(Object.entries(clean).map(([path, text]) => [path, save(text, path)]));
    expect(outputsOf(files)).toEqual(outputsOf(clean));
  });

  test("spaces and non-ASCII letters in its path", () => {
    expect(outputsOf(clean, "мой проект (1)")).toEqual(outputsOf(clean));
  });
});

test("a Windows-1251 comment reaches the generated code as Cyrillic", () => {
  const idl = Buffer.concat([
    Buffer.from("package A\n// "),
    Buffer.from([0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2]),
    Buffer.from("\nconst UInt8 N = 1;"),
  ]);
  expect(outputsOf({ "A.idl": idl })[0].text).toContain("/** Привет */");
});

test("a text literal in an unknown code page is refused, since its bytes would be a guess", () => {
  expect(diagnose({ "p.psl": Buffer.from('assert "caf\xe9" {}', "latin1") })).toEqual([
    "p.psl:1:8 ambiguous-encoding: this text has non-ASCII characters, and the file is not valid UTF-8",
  ]);
});

test("lines are counted alike for every line end", () => {
  for (const end of ["\n", "\r\n", "\r"])
    expect(diagnose({ "A.edl": `\ufeffentity A${end}${end}\t?` })[0]).toMatch(/^A\.edl:3:2 /);
});
