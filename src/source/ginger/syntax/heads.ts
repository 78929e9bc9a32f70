import type { Span } from "../../../diagnostics/span.js";
import type { Body, Expression, Include, LoopHead, Parameters, Statement } from "./ast.js";
import { parseList } from "./literals.js";
import { parseExpression } from "./parse-expression.js";
import type { Scanner } from "./scanner.js";

// The parts of statements that are the same in tags and in scripts.

/** `item in source` or `source as item`. */
export function parseLoopHead(s: Scanner): LoopHead {
  const names = (): { key: string | undefined; item: string } => {
    const first = s.name().text;
    return s.skip(",") ? { key: first, item: s.name().text } : { key: undefined, item: first };
  };
  const leading = s.attempt(() => {
    const found = s.next.kind === "name" ? names() : undefined;
    return found && s.skip("in") ? found : undefined;
  });
  const source = parseExpression(s);
  if (!leading && !s.skip("as")) s.unexpected("`in` or `as`");
  const variables = leading ?? names();
  s.skip("recursive");
  const isFiltered = source.kind === "conditional" && source.no === undefined;
  return {
    ...variables,
    source: isFiltered ? source.yes : source,
    condition: isFiltered ? source.condition : undefined,
  };
}

export function parseParameters(s: Scanner): Parameters {
  const parameters = new Map<string, Expression | undefined>();
  if (!s.skip("(")) return parameters;
  parseList(s, ")", () => {
    const { text, span } = s.name("a parameter");
    if (parameters.has(text)) s.run.stop("template-syntax", span, { problem: `duplicate parameter \`${text}\`` });
    const hasPreset = s.skip("=");
    if (hasPreset) s.run.notGinger("a parameter's default value", `write \`${text} | default(...)\` in the body`, span);
    parameters.set(text, hasPreset ? parseExpression(s) : undefined);
  });
  return parameters;
}

export function macroOf(s: Scanner, name: string, parameters: Parameters, span: Span, read: () => Body): Statement {
  const before = s.extraArguments;
  const body = read();
  return { kind: "macro", name, parameters, body, takesMore: s.extraArguments > before, span };
}

export function parseInclude(s: Scanner): Include {
  const name = parseExpression(s);
  if (name.kind !== "literal") s.run.notGinger("a computed file name", "write each name out, under `if`", name.span);
  return { kind: "include", name, file: s.file };
}
