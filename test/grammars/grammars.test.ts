import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { expect, test } from "vitest";
import { CfgParser } from "../../src/syntax/cfg/parser.js";
import { ContainerParser } from "../../src/syntax/container/parser.js";
import { GoalsParser } from "../../src/syntax/goals/parser.js";
import { IdlParser } from "../../src/syntax/idl/parser.js";
import { PslParser } from "../../src/syntax/psl/parser.js";
import { root } from "../support/scratch.js";
import { toEbnf } from "./ebnf.js";

const parsers = {
  idl: () => new IdlParser({ validate: true }),
  cdl: () => new ContainerParser("cdl", { validate: true }),
  edl: () => new ContainerParser("edl", { validate: true }),
  cfg: () => new CfgParser({ validate: true }),
  psl: () => new PslParser({ validate: true }),
  goals: () => new GoalsParser({ validate: true }),
};

test.each(Object.entries(parsers))(
  "the %s grammar passes Chevrotain's checks, and its EBNF is current",
  async (language, create) => {
    await expect(toEbnf(language.toUpperCase(), create())).toMatchFileSnapshot(join(root, `grammars/${language}.ebnf`));
  },
);

async function scopesOf(language: string, text: string) {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(join(root, `grammars/${language}.tmLanguage.json`), "utf8")),
  });
  const grammar = (await registry.loadGrammar(`source.nk-${language}`))!;
  let state = textmate.INITIAL;
  const tokens = text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => [
      line.slice(startIndex, endIndex).trim(),
      scopes[1]?.split(".")[0],
    ]);
  });
  return Object.fromEntries(tokens);
}

test.each(Object.entries(parsers))(
  "the %s TextMate grammar knows every keyword of the parser",
  async (language, create) => {
    const keywords = [
      ...new Set(
        toEbnf(language, create())
          .split("\nName ::=")[0]
          .match(/(?<=")[A-Za-z]+(?=")/g),
      ),
    ];
    const scopes = await scopesOf(language, keywords.join("\n"));
    expect(keywords.filter((keyword) => !/keyword|storage|support/.test(scopes[keyword] ?? ""))).toEqual([]);
  },
);

test("the TextMate grammars tell comments, text and numbers from code", async () => {
  expect(await scopesOf("idl", "/*\nstruct\n*/ const UInt8 N = 0x1F;")).toMatchObject({
    struct: "comment",
    UInt8: "support",
    "0x1F": "constant",
  });
  expect(await scopesOf("psl", 'match "use" ```regex\ndeny\n``` message')).toMatchObject({
    match: "keyword",
    use: "string",
    deny: "string",
    message: "variable",
  });
});
