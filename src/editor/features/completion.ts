import { type CompletionItem, CompletionItemKind as Kind } from "vscode-languageserver";
import { Reporter } from "../../diagnostics/reporter.js";
import { hasUnsetVariable } from "../../diagnostics/stand-in.js";
import { languageOf } from "../../emit/format/index.js";
import { SourceFile } from "../../source/source-file.js";
import { type Language, parseConcrete } from "../../syntax/concrete.js";
import { keywords } from "../keywords.js";
import { indexedAt, mendedAt, type Spot } from "../lookup.js";
import { cursorAt } from "../mend.js";
import { builtIn, type Named, type NameKind } from "../names/named.js";
import { withoutTemplates } from "../pieces.js";
import { linesOf } from "../places.js";

const kinds: Readonly<Record<NameKind, Kind>> = {
  class: Kind.Class,
  component: Kind.Class,
  package: Kind.Interface,
  include: Kind.Module,
  instance: Kind.Property,
  endpoint: Kind.Property,
  method: Kind.Method,
  parameter: Kind.Field,
  field: Kind.Field,
  type: Kind.Class,
  constant: Kind.Value,
  object: Kind.Variable,
  model: Kind.Class,
  function: Kind.Function,
  state: Kind.Enum,
  profile: Kind.Variable,
  variable: Kind.Variable,
  task: Kind.Variable,
  key: Kind.Property,
  keyword: Kind.Keyword,
};

/** The keywords after which the parser fails only for want of more text, where it would not take just any name. */
function keywordsAfter(language: Language, heads: readonly string[]): string[] {
  for (const head of heads) {
    const takes = (word: string): boolean => {
      const reporter = new Reporter();
      parseConcrete(language, new SourceFile("", head.trimStart() + word), reporter);
      return reporter.diagnostics.every(({ location }) => location.length === 0);
    };
    if (takes("x")) return [];
    const taken = keywords[language].filter(takes);
    if (taken.length > 0) return taken;
  }
  return [];
}

export function completions(spot: Spot): CompletionItem[] {
  const { analysis, path, position } = spot;
  const language = languageOf(path);
  const text = analysis.textOf(path);
  const offset = linesOf(text).offsetAt(position);
  const cursor = language && cursorAt(withoutTemplates(text), offset);
  if (language && !cursor) return [];
  const items = new Map<string, CompletionItem>();
  const offer = (choices: readonly Named[], character: number): void => {
    const isQuoted = text[offset - (position.character - character) - 1] === '"';
    for (const { kind, name, signature, doc, facts, isText } of choices) {
      const label = isText && !isQuoted ? JSON.stringify(name) : name;
      if (items.has(label) || hasUnsetVariable(name)) continue;
      const newText = kind === "include" && !/^[\w.]*\._/.test(text.slice(offset, offset + 200)) ? `${label}._` : label;
      const documentation = doc ?? (kind === "function" ? facts?.()[0] : undefined);
      items.set(label, {
        label,
        kind: kinds[kind],
        ...(signature !== undefined && { detail: signature }),
        ...(documentation !== undefined && { documentation }),
        textEdit: { range: { start: { line: position.line, character }, end: position }, newText },
      });
    }
  };
  const mended = mendedAt(spot);
  for (const { choices, location } of mended.length > 0 ? mended : indexedAt(spot))
    offer(choices(), location.line - 1 === position.line ? location.column - 1 : position.character);
  if (language && cursor && /^\w/.test(cursor.word)) {
    const typed = offset - (cursor.heads[0]?.length ?? offset);
    offer(builtIn("keyword", keywordsAfter(language, cursor.heads)), position.character - typed);
  }
  return [...items.values()];
}
