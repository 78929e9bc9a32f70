import { kernelClass, type SecurityEvent, serverSide } from "../../runtime/security/event.js";
import type { CaseNode } from "../../syntax/psl/ast.js";
import type { PolicyContext } from "../context.js";
import { type Candidate, queryName } from "../endpoint-pool.js";
import type { CheckedCase } from "../ir.js";
import { describeMessage, variantOf } from "../message-type.js";
import { checkCombination, mergeSelectors, plainSelectors, type SelectorNodes } from "../selectors.js";
import { attempt } from "../typer.js";
import { encodeMessage } from "./encode.js";
import type { Processes } from "./processes.js";

type Step = Pick<CheckedCase, "event" | "byName">;

/** Checks test cases in order, and turns each into the events that it stands for. */
export function checkCases(
  context: PolicyContext,
  processes: Processes,
  nodes: readonly CaseNode[],
  from: string,
): CheckedCase[] {
  return nodes.flatMap((node) => {
    const { expectation: expected, title, span, variable } = node;
    const steps = attempt(() => new CaseChecker(context, processes, node, from).steps());
    if (variable !== undefined) processes.bind(variable.text, steps?.[0]?.event.dst ?? null);
    return steps?.map((step) => ({ expected, title, span, ...step })) ?? [];
  });
}

class CaseChecker {
  readonly #context: PolicyContext;
  readonly #processes: Processes;
  readonly #node: CaseNode;
  readonly #from: string;
  readonly #selectors: SelectorNodes;

  constructor(context: PolicyContext, processes: Processes, node: CaseNode, from: string) {
    this.#context = context;
    this.#processes = processes;
    this.#node = node;
    this.#from = from;
    this.#selectors = mergeSelectors(context.typer, node.event, {}, node.selectors);
  }

  steps(): Step[] {
    const { typer, targets, classes } = this.#context;
    const { event: kind, variable, message } = this.#node;
    const selectors = this.#selectors;
    if (kind === "security" && selectors.src === undefined)
      this.#reject("`security` needs a `src` selector in a test", "the kernel makes no security queries");
    const src = selectors.src ? this.#processes.find(selectors.src) : this.#processes.kernel;
    if (kind !== "security" && selectors.dst === undefined)
      this.#reject(`\`${kind}\` needs a \`dst\` selector in a test`);
    if (kind === "execute" && selectors.dst) {
      if (message !== undefined) this.#reject("`execute` takes no message");
      targets.reach(kind, undefined, selectors, this.#from);
      return [
        {
          event: { kind, src, dst: this.#processes.start(this.#context.classNamed(selectors.dst).name) },
          byName: false,
        },
      ];
    }
    if (variable !== undefined) this.#reject("only `execute` gives a process to keep in a variable");
    checkCombination(typer, kind, selectors);
    const parties = { src, dst: selectors.dst && this.#processes.find(selectors.dst) };
    const server = parties[serverSide(kind)]?.className ?? "";
    if (kind === "security" && server === kernelClass) this.#reject("the kernel makes no security queries");
    const reach = targets.reach(kind, classes.declared.get(server) ?? classes.all().get(server), selectors, this.#from);
    return this.#stepsFor({ kind, ...parties }, reach.candidates(), reach.opaque);
  }

  #stepsFor(event: SecurityEvent, candidates: readonly Candidate[], opaque: string | undefined): Step[] {
    const { expectation, message } = this.#node;
    if (candidates.length === 0 && opaque !== undefined) return [this.#named(event, undefined)];
    // A denial changes nothing, so a case that expects one can stand for every method that it matches.
    const mayBeMany = expectation === "deny" && (message?.entries.length ?? 0) === 0;
    if (candidates.length === 0 || (candidates.length > 1 && !mayBeMany)) {
      this.#reject(
        `this case matches ${candidates.length} methods`,
        "a test case must name one endpoint and one method",
      );
    }
    return candidates.map((candidate) => this.#encoded(event, candidate));
  }

  /** An event with no message, since the layout is not known. Any values that the case gives cannot be checked. */
  #named(event: SecurityEvent, candidate: Candidate | undefined): Step {
    const { endpoint, interface: served, component, method } = plainSelectors(this.#selectors);
    const server = event[serverSide(event.kind)]?.className ?? "";
    for (const name of [candidate ? undefined : served, candidate?.endpoint.provider ? undefined : component]) {
      if (name === undefined || this.#context.sdk.mayServe(server, name)) continue;
      const hint = "the SDK is taken not to serve a solution's own names, unless a binding names both";
      this.#reject(`\`${server}\` does not serve \`${name}\``, hint);
    }
    const known =
      candidate?.method &&
      (event.kind === "security" ? queryName(candidate.endpoint, candidate.method) : candidate.method.name);
    const names = {
      endpoint: event.kind === "security" ? undefined : (candidate?.endpoint.name ?? endpoint),
      interface: served,
      component,
      method: known ?? method,
    };
    return { event: { ...event, ...names }, byName: true };
  }

  #encoded(event: SecurityEvent, candidate: Candidate): Step {
    const { endpoint, method } = candidate;
    const named = this.#named(event, candidate);
    if (method === undefined || endpoint.interface.needs !== undefined) return named;
    const message = encodeMessage(this.#context.typer, (variable, span) => this.#processes.sidOf(variable, span), {
      layout: method[variantOf(event.kind)],
      description: describeMessage(event.kind, method),
      riid: endpoint.riid ?? 0,
      mid: method.mid,
      isError: event.kind === "error",
      values: this.#node.message,
      span: this.#node.span,
    });
    return { event: { ...named.event, message }, byName: endpoint.riid === undefined };
  }

  #reject(problem: string, hint?: string): never {
    return this.#context.typer.reject("bad-test-case", this.#node.span, {
      problem,
      ...(hint === undefined ? {} : { hint }),
    });
  }
}
