import { type SemanticTokens, SemanticTokensBuilder, type SemanticTokensLegend } from "vscode-languageserver";
import { languageOf } from "../../emit/format/index.js";
import type { Analysis } from "../analysis.js";
import { keywords } from "../keywords.js";
import { isDeclaration, type NameKind } from "../names/named.js";
import { type Piece, piecesOf } from "../pieces.js";
import { linesOf } from "../places.js";

const ofNames: Readonly<Record<NameKind, string>> = {
  class: "class",
  component: "class",
  package: "interface",
  include: "namespace",
  instance: "property",
  endpoint: "property",
  method: "method",
  parameter: "parameter",
  field: "property",
  type: "type",
  constant: "enumMember",
  object: "variable",
  model: "type",
  function: "function",
  state: "enumMember",
  profile: "variable",
  variable: "variable",
  task: "variable",
  key: "property",
  keyword: "keyword",
};
const ofPieces: Readonly<Partial<Record<Piece["kind"], string>>> = {
  comment: "comment",
  text: "string",
  number: "number",
  variable: "macro",
  tag: "macro",
};

export const legend: SemanticTokensLegend = {
  tokenTypes: [...new Set([...Object.values(ofNames), ...Object.values(ofPieces)])],
  tokenModifiers: ["declaration"],
};

interface Token {
  readonly start: number;
  readonly end: number;
  readonly type: string;
  readonly modifiers?: number;
}

/** Names by what they mean. Everything else is here too, for editors that have no grammar of these languages. */
export function semanticTokens(analysis: Analysis, path: string): SemanticTokens {
  const text = analysis.textOf(path);
  const lines = linesOf(text);
  const language = languageOf(path);
  const mentioned = new Set<number>();
  const names = analysis.mentionsIn(path).flatMap((mention): Token | [] => {
    const { line, column, length } = mention.location;
    const start = lines.offsetAt({ line: line - 1, character: column - 1 });
    const [target] = mention.targets();
    mentioned.add(start);
    if (target === undefined || length === 0) return [];
    const quote = text[start - 1] === '"' && text[start + length] === '"' ? 1 : 0;
    const modifiers = Number(isDeclaration(mention));
    return { start: start - quote, end: start + length + quote, type: ofNames[target.kind], modifiers };
  });
  const others = (language ? piecesOf(text) : []).flatMap(({ kind, text: word, start, end }): Token | [] => {
    const isKeyword = kind === "word" && language && keywords[language].includes(word) && !mentioned.has(start);
    const type = isKeyword ? "keyword" : ofPieces[kind];
    return type === undefined ? [] : { start, end, type };
  });
  const builder = new SemanticTokensBuilder();
  let reached = 0;
  for (const { start, end, type, modifiers = 0 } of [...names, ...others].sort((a, b) => a.start - b.start)) {
    if (start < reached) continue;
    reached = end;
    const { line, character } = lines.positionAt(start);
    for (const [at, part] of text.slice(start, end).split("\n").entries()) {
      if (part !== "")
        builder.push(line + at, at === 0 ? character : 0, part.length, legend.tokenTypes.indexOf(type), modifiers);
    }
  }
  return { data: builder.build().data };
}
