import type { Span } from "../../../diagnostics/span.js";
import type { Body, Branch, Statement } from "./ast.js";
import { macroOf, parseInclude, parseLoopHead, parseParameters } from "./heads.js";
import { parseExpression } from "./parse-expression.js";
import type { Scanner } from "./scanner.js";

/** Statements up to one of `enders`, which is not taken, or up to the next tag. */
export function parseScript(s: Scanner, ...enders: string[]): Body {
  const body: Statement[] = [];
  for (;;) {
    const { kind, text, span } = s.next;
    if (kind === "end" || enders.includes(text) || s.file.text.startsWith("{%", span.start)) return body;
    if (text === "//") {
      s.run.notGinger("a `//` comment in a script", "start it with `#`", span);
      const end = s.file.text.indexOf("\n", span.end);
      s.offset = end < 0 ? s.file.text.length : end;
    } else {
      body.push(parseScriptStatement(s));
    }
  }
}

export function parseScriptStatement(s: Scanner): Statement {
  return s.nested(() => {
    const { span } = s.next;
    const compound = s.attempt(() => parseCompound(s, s.take().text, span));
    if (compound) return compound;
    const simple = parseSimple(s, span);
    s.expect(";");
    return simple;
  });
}

function parseSimple(s: Scanner, span: Span): Statement {
  if (s.skip("echo")) return { kind: "print", value: enclosed(s, parseExpression, true), span: s.spanFrom(span.start) };
  if (s.skip("include")) return { ...enclosed(s, parseInclude, true), span };
  if (!s.skip("set")) return { kind: "evaluate", value: parseExpression(s), span };
  const name = s.name().text;
  s.expect("=");
  return { kind: "set", name, value: parseExpression(s), span };
}

function parseCompound(s: Scanner, word: string, span: Span): Statement | undefined {
  const one = (): Body => [parseScriptStatement(s)];
  switch (word) {
    case "{": {
      const body = parseScript(s, "}");
      s.expect("}");
      return { kind: "group", body, span };
    }
    case "if": {
      const branches: Branch[] = [{ condition: enclosed(s, parseExpression, true), body: one() }];
      while (s.skip("elif")) branches.push({ condition: enclosed(s, parseExpression), body: one() });
      if (s.skip("else")) branches.push({ condition: undefined, body: one() });
      return { kind: "if", branches, span };
    }
    case "switch":
      return { kind: "switch", value: enclosed(s, parseExpression), branches: parseCases(s), span };
    case "for":
      return {
        kind: "for",
        ...enclosed(s, parseLoopHead, true),
        body: one(),
        otherwise: s.skip("else") ? one() : [],
        span,
      };
    case "macro":
      return macroOf(s, s.name().text, parseParameters(s), span, one);
    case "scope":
      return { kind: "scope", body: one(), span };
    default:
      return undefined;
  }
}

function parseCases(s: Scanner): Branch[] {
  const branches: Branch[] = [];
  const body = (): Body => {
    s.expect(":");
    const { span } = s.next;
    const statements = parseScript(s, "case", "default", "}");
    if (statements.length !== 1) s.run.notGinger("a case that is not one statement", "put it in braces", span);
    return statements;
  };
  s.expect("{");
  while (s.skip("case")) branches.push({ condition: parseExpression(s), body: body() });
  if (s.skip("default")) branches.push({ condition: undefined, body: body() });
  s.expect("}");
  return branches;
}

/** `isTight` where Ginger allows no space after the `(`. */
function enclosed<T>(s: Scanner, read: (s: Scanner) => T, isTight = false): T {
  const { span } = s.next;
  s.expect("(");
  if (isTight && s.next.span.start > span.end) s.run.notGinger("a space after this `(`", "delete it", span);
  const result = read(s);
  s.expect(")");
  return result;
}
