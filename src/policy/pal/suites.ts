import { locate, type Span } from "../../diagnostics/span.js";
import { limits } from "../../source/limits.js";
import { single } from "../../spec/naming.js";
import type { CaseNode, SuiteNode } from "../../syntax/psl/ast.js";
import type { PolicyContext } from "../context.js";
import type { CheckedCase, Suite, Test } from "../ir.js";
import { type Prepared, prepareCases } from "./cases.js";
import { namesIn, Processes } from "./processes.js";

type Cases = Prepared<CheckedCase>;

/** Checks the tests of one policy. Their events are built when they are first read. */
export class Suites {
  /** Where their messages pass the limit. */
  oversized: Span | undefined;
  readonly #context: PolicyContext;
  #size = 0;

  constructor(context: PolicyContext) {
    this.#context = context;
  }

  check({ title, parts, span }: SuiteNode, from: string): Suite {
    const context = this.#context;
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
    const setup = this.#counted(prepareCases(context, processes, casesOf("setup"), from), span);
    const cleanUpAfter = cleanUpChecker(context, casesOf("finally"), from);
    const tests = parts
      .filter((part) => part.kind === "sequence")
      .map((part): Test => {
        const own = processes.nested();
        const cases = this.#counted(prepareCases(context, own, part.cases, from), part.span);
        const cleanUp = this.#counted(cleanUpAfter(own), part.span);
        return {
          name: part.title ?? `sequence at line ${locate(part.span).line}`,
          span: part.span,
          get cases() {
            return cases();
          },
          get cleanUp() {
            return cleanUp();
          },
        };
      });
    if (tests.length === 0) cleanUpAfter(processes);
    return {
      name: title ?? `tests at line ${locate(span).line}`,
      get setup() {
        return setup();
      },
      tests,
    };
  }

  #counted({ size, build }: Cases, span: Span): () => CheckedCase[] {
    if ((this.#size += size) > limits.testData) this.oversized ??= span;
    let built: CheckedCase[] | undefined;
    return () => (built ??= build());
  }
}

/** A `finally` follows every sequence, but its faults depend only on the classes of the variables that it names. */
function cleanUpChecker(context: PolicyContext, nodes: readonly CaseNode[], from: string): (own: Processes) => Cases {
  const names = namesIn(nodes);
  const sizes = new Map<string, number>();
  return (own) => {
    const prepare = (): Cases => prepareCases(context, own.nested(), nodes, from);
    const signature = own.signatureOf(names);
    const size = sizes.get(signature) ?? prepare().size;
    sizes.set(signature, size);
    return { size, build: () => prepare().build() };
  };
}
