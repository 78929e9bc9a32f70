import { kernelClass, type Party, type SecurityEvent, serverSide } from "../../runtime/security/event.js";
import { limits } from "../../source/limits.js";
import type { CaseNode } from "../../syntax/psl/ast.js";
import type { PolicyContext } from "../context.js";
import { queryName } from "../endpoint-pool.js";
import type { CheckedCase } from "../ir.js";
import { describeMessage, variantOf } from "../message-type.js";
import { type Candidate, methodWithLayout } from "../methods.js";
import { checkCombination, mergeSelectors, plainSelectors, type SelectorNodes } from "../selectors.js";
import type { Reach } from "../targets.js";
import { attempt, giveUp } from "../typer.js";
import { encodeMessage } from "./encode.js";
import { type Fields, type Given, GivenValues } from "./given.js";
import type { Processes } from "./processes.js";
import { reportTestData, stepSize } from "./sizes.js";

type Step = Pick<CheckedCase, "event" | "byName">;

/** Checked, but not yet encoded: a short case can stand for many events, and a short value for megabytes. */
export interface Prepared<T> {
  /** About how many bytes `build` makes. */
  readonly size: number;
  readonly build: () => T[];
}

/** Checks test cases in order. Each is built into the events that it stands for. */
export function prepareCases(
  context: PolicyContext,
  processes: Processes,
  nodes: readonly CaseNode[],
  from: string,
): Prepared<CheckedCase> {
  const prepared = nodes.map((node) => {
    const checker = attempt(() => new CaseChecker(context, processes, node, from));
    const steps = attempt(() => checker?.steps());
    if (node.variable !== undefined) processes.bind(node.variable.text, checker?.started ?? null);
    return { node, steps };
  });
  return {
    size: prepared.reduce((total, { steps }) => total + (steps?.size ?? 0), 0),
    build: () =>
      prepared.flatMap(({ node: { expectation: expected, title, span }, steps }) =>
        (steps?.build() ?? []).map((step) => ({ expected, title, span, ...step })),
      ),
  };
}

/** Checks and builds cases at once. */
export function checkCases(
  context: PolicyContext,
  processes: Processes,
  nodes: readonly CaseNode[],
  from: string,
): CheckedCase[] {
  const { size, build } = prepareCases(context, processes, nodes, from);
  if (size <= limits.testData || nodes[0] === undefined) return build();
  reportTestData(context.typer.reporter, nodes[0].span);
  return [];
}

function one(step: Step): Prepared<Step> {
  return { size: stepSize, build: () => [step] };
}

class CaseChecker {
  /** The process that an `execute` case starts. */
  started: Party | undefined;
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

  steps(): Prepared<Step> {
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
      this.started = this.#processes.start(this.#context.classNamed(selectors.dst).name);
      return one({ event: { kind, src, dst: this.started }, byName: false });
    }
    if (variable !== undefined) this.#reject("only `execute` gives a process to keep in a variable");
    checkCombination(typer, kind, selectors);
    const parties = { src, dst: selectors.dst && this.#processes.find(selectors.dst) };
    const server = parties[serverSide(kind)]?.className ?? "";
    if (kind === "security" && server === kernelClass) this.#reject("the kernel makes no security queries");
    const reach = targets.reach(kind, classes.get(server), selectors, this.#from);
    return this.#stepsFor({ kind, ...parties }, reach);
  }

  #stepsFor(event: SecurityEvent, reach: Reach): Prepared<Step> {
    const { expectation, message } = this.#node;
    // What the case seems to get wrong may be due to the fault in the description.
    if (reach.isDoubtful) giveUp();
    const methods = reach.methods();
    const { first, count } = methods;
    this.#checkServed(event, first);
    if (first === undefined && reach.opaque !== undefined) return one(this.#named(event, undefined));
    // A denial changes nothing, so a case that expects one can stand for every method that it matches.
    const mayBeMany = expectation === "deny" && (message?.entries.length ?? 0) === 0;
    if (first === undefined || (count > 1 && !mayBeMany)) {
      this.#reject(`this case matches ${count} methods`, "a test case must name one endpoint and one method");
    }
    const given = new GivenValues(this.#context.typer, (variable, span) => this.#processes.sidOf(variable, span));
    const variant = variantOf(event.kind);
    const method = methodWithLayout(first);
    const values: Fields = method
      ? given.fields(message, method[variant].parameters, "parameter", describeMessage(event.kind, method))
      : new Map<number, Given>();
    if (given.sequenceSize > limits.fileSize) {
      const what = "the size of this message";
      this.#context.typer.reject("limit-exceeded", this.#node.span, { what, limit: limits.fileSize });
    }
    return {
      size: count * stepSize + methods.size(variant) + given.sequenceSize,
      build: () => methods.list().map((candidate) => this.#encoded(event, candidate, values)),
    };
  }

  /** The names that only the case gives to its event must be ones that the server can have. */
  #checkServed(event: SecurityEvent, candidate: Candidate | undefined): void {
    const { interface: served, component } = this.#selectors;
    const server = event[serverSide(event.kind)]?.className ?? "";
    for (const name of [candidate ? undefined : served, candidate?.endpoint.provider ? undefined : component]) {
      if (name === undefined || this.#context.sdk.mayServe(server, name.text)) continue;
      const hint = "the SDK is taken not to serve a solution's own names, unless a binding names both";
      this.#reject(`\`${server}\` does not serve \`${name.text}\``, hint);
    }
  }

  /** An event with no message, since the layout is not known. Any values that the case gives cannot be checked. */
  #named(event: SecurityEvent, candidate: Candidate | undefined): Step {
    const { endpoint, interface: served, component, method } = plainSelectors(this.#selectors);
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

  #encoded(event: SecurityEvent, candidate: Candidate, values: Fields): Step {
    const named = this.#named(event, candidate);
    const method = methodWithLayout(candidate);
    if (method === undefined) return named;
    const { riid } = candidate.endpoint;
    const message = encodeMessage(riid ?? 0, method, variantOf(event.kind), values);
    return { event: { ...named.event, message }, byName: riid === undefined };
  }

  #reject(problem: string, hint?: string): never {
    return this.#context.typer.reject("bad-test-case", this.#node.span, {
      problem,
      ...(hint === undefined ? {} : { hint }),
    });
  }
}
