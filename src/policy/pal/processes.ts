import type { Span } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import { kernelClass, type Party } from "../../runtime/security/event.js";
import type { NameNode } from "../../syntax/ast.js";
import type { CaseNode, ExpressionNode } from "../../syntax/psl/ast.js";
import type { PolicyContext } from "../context.js";
import { giveUp } from "../typer.js";

/** High, so that a SID is unlikely to equal a number in the policy either. */
export const firstPalSid = 0xf00000;

/** Visits the integers and names in the messages of some cases. */
function visitValues(cases: readonly CaseNode[], visit: (node: ExpressionNode) => void): void {
  const walk = (node: ExpressionNode | undefined): void => {
    if (node?.kind === "list") node.items.forEach(walk);
    else if (node?.kind === "dictionary") for (const { value } of node.entries) walk(value);
    else if (node !== undefined) visit(node);
  };
  for (const { message } of cases) walk(message);
}

/** Every name that could be a process in some cases. */
export function namesIn(cases: readonly CaseNode[]): ReadonlySet<string> {
  const names = new Set(cases.flatMap(({ selectors }) => selectors.map(({ value }) => value.text)));
  visitValues(cases, (node) => node.kind === "name" && names.add(node.text));
  return names;
}

/** Hands out SIDs that equal no integer written in the given cases. */
function sidSource(cases: readonly CaseNode[]): () => number {
  const written = new Set<number>();
  visitValues(cases, (node) => node.kind === "integer" && written.add(Number(node.value)));
  let last = firstPalSid - 1;
  return () => {
    do last++;
    while (written.has(last));
    return last;
  };
}

/** The processes that a test has named so far. */
export class Processes {
  readonly kernel: Party;
  readonly #context: PolicyContext;
  readonly #nextSid: () => number;
  readonly #outer: Processes | undefined;
  /** Null for a variable whose case was rejected. */
  readonly #named = new Map<string, Party | null>();

  private constructor(context: PolicyContext, nextSid: () => number, outer?: Processes) {
    this.#context = context;
    this.#nextSid = nextSid;
    this.#outer = outer;
    this.kernel = outer?.kernel ?? { className: kernelClass, sid: nextSid() };
  }

  static forCases(context: PolicyContext, cases: readonly CaseNode[]): Processes {
    return new Processes(context, sidSource(cases));
  }

  /** A scope that sees this one's processes, and whose own are not seen from here. */
  nested(): Processes {
    return new Processes(this.#context, this.#nextSid, this);
  }

  start(className: string): Party {
    return className === kernelClass ? this.kernel : { className, sid: this.#nextSid() };
  }

  bind(variable: string, process: Party | null): void {
    this.#named.set(variable, process);
  }

  /** A class name stands for one process of that class, started without an event. */
  find({ text: name, span }: NameNode): Party {
    const known = this.#lookUp(name);
    if (known !== undefined) return known ?? giveUp();
    const { classes, typer, text } = this.#context;
    if (!classes.declared.has(name)) {
      if (text.mayBeLost(name)) giveUp();
      typer.reject("unknown-process", span, unknown(name, this.#names()));
    }
    const process = this.start(name);
    this.bind(name, process);
    return process;
  }

  sidOf(text: string, span: Span): number {
    return this.find({ text, span }).sid;
  }

  /** Equal for two scopes of one suite in which these names stand for processes of the same classes. */
  signatureOf(names: ReadonlySet<string>): string {
    const outerClass = (name: string): string =>
      (this.#outer ? this.#outer.#lookUp(name)?.className : undefined) ?? name;
    const own = [...this.#named].filter(
      ([name, process]) => names.has(name) && process?.className !== outerClass(name),
    );
    return own.map(([name, process]) => `${name} ${process?.className ?? ""}`).join();
  }

  #lookUp(name: string): Party | null | undefined {
    return this.#named.has(name) || this.#outer === undefined ? this.#named.get(name) : this.#outer.#lookUp(name);
  }

  *#names(): Generator<string> {
    yield* this.#named.keys();
    yield* this.#outer === undefined ? this.#context.classes.declared.keys() : this.#outer.#names();
  }
}
