import { locate } from "../../diagnostics/span.js";
import { single } from "../../spec/naming.js";
import type { CaseNode, SuiteNode } from "../../syntax/psl/ast.js";
import type { PolicyContext } from "../context.js";
import type { Suite } from "../ir.js";
import { checkCases } from "./cases.js";
import { Processes } from "./processes.js";

export function checkSuite(context: PolicyContext, { title, parts, span }: SuiteNode, from: string): Suite {
  const casesOf = (kind: "setup" | "finally"): readonly CaseNode[] => {
    const found = parts
      .filter((part) => part.kind === kind)
      .map((part) => ({ ...part, name: { text: kind, span: part.span } }));
    return single(kind, found, context.typer.reporter)?.cases ?? [];
  };
  const processes = Processes.forCases(
    context,
    parts.flatMap((part) => part.cases),
  );
  const setup = checkCases(context, processes, casesOf("setup"), from);
  const cleanUp = casesOf("finally");
  const tests = parts
    .filter((part) => part.kind === "sequence")
    .map((part) => {
      const own = processes.nested();
      return {
        name: part.title ?? `sequence at line ${locate(part.span).line}`,
        span: part.span,
        cases: checkCases(context, own, part.cases, from),
        cleanUp: checkCases(context, own, cleanUp, from),
      };
    });
  if (tests.length === 0) checkCases(context, processes, cleanUp, from);
  return { name: title ?? `tests at line ${locate(span).line}`, setup, tests };
}
