import { Reporter } from "../../../diagnostics/reporter.js";
import type { CheckedPolicy } from "../../../policy/check-policy.js";
import { variantOf } from "../../../policy/message-type.js";
import { checkCases } from "../../../policy/pal/cases.js";
import { encodeMessage } from "../../../policy/pal/encode.js";
import { GivenValues } from "../../../policy/pal/given.js";
import { Processes } from "../../../policy/pal/processes.js";
import { attempt, Typer } from "../../../policy/typer.js";
import { placedSite } from "../../../policy/working-paths.js";
import type { DecisionRecord } from "../../../runtime/security/audit.js";
import type { ModuleOptions, SecurityModule } from "../../../runtime/security/module.js";
import { type EncodedCase, runCases } from "../../../runtime/security/pal.js";
import type { Site } from "../../../runtime/security/reason.js";
import { SourceFile } from "../../../source/source-file.js";
import type { CaseNode } from "../../../syntax/psl/ast.js";
import { parseCases } from "../../../syntax/psl/parser.js";
import type { Line, Script } from "./script.js";

export interface TraceStep {
  /** A PAL case, or a comment for what PAL cannot say. */
  readonly text: string;
  /** The rules that granted it. */
  readonly rules: readonly Site[];
}

export interface Trace {
  readonly steps: readonly TraceStep[];
  /** It passes as one PAL `sequence`. One that needs a process to end, or to have a certain SID, does not. */
  readonly isTest: boolean;
}

/** Runs scripts on the generated module of a policy. */
export class Replayer {
  readonly #checked: CheckedPolicy;
  readonly #create: (options?: ModuleOptions) => SecurityModule;

  constructor(checked: CheckedPolicy, create: (options?: ModuleOptions) => SecurityModule) {
    this.#checked = checked;
    this.#create = create;
  }

  /** Undefined unless the module decides every event as expected. */
  replay({ lines, sids }: Pick<Script, "lines" | "sids">): Trace | undefined {
    const typer = new Typer(new Reporter());
    const file = new SourceFile("<trace>", lines.map(({ text }) => text).join("\n"));
    const { declarations: nodes, damaged } = parseCases(file, typer.reporter);
    if (damaged) return undefined;
    let record: DecisionRecord | undefined;
    const module = this.#create({ trace: (last) => (record = last) });
    const cases = nodes.values();
    const steps: TraceStep[] = [];
    for (const { text, event, releases } of lines) {
      if (releases !== undefined) module.release(releases);
      const node = event && cases.next().value;
      const encoded = node && attempt(() => encode(event, node, typer, sids));
      if (event && (encoded === undefined || runCases(module, [encoded]) !== undefined)) return undefined;
      const granting = event ? (record?.calls.filter(({ result }) => result === "granted") ?? []) : [];
      steps.push({ text, rules: granting.map(({ site }) => placedSite(this.#checked.policy, site)) });
    }
    return { steps, isTest: lines.every(({ event }) => event !== undefined) && this.#passesAsTest(nodes, sids) };
  }

  /** With the same SIDs, or the test would not be the run that was found. */
  #passesAsTest(nodes: readonly CaseNode[], sids: ReadonlyMap<string, number>): boolean {
    const { context, policy } = this.#checked;
    const cases = context.typer.reporter.trial(() =>
      checkCases(context, Processes.forCases(context, nodes), nodes, policy.path),
    );
    const started = cases?.flatMap(({ event }) => (event.kind === "execute" && event.dst ? event.dst.sid : []));
    const isSame = [...new Set(started)].join() === [...sids.values()].join();
    return cases !== undefined && isSame && runCases(this.#create(), cases) === undefined;
  }
}

function encode(
  { move, given }: NonNullable<Line["event"]>,
  node: CaseNode,
  typer: Typer,
  sids: ReadonlyMap<string, number>,
): EncodedCase {
  const { kind, method, target } = move.type;
  const [variant, values] = [variantOf(kind), new GivenValues(typer, (variable) => sids.get(variable) ?? 0)];
  const message =
    method &&
    encodeMessage(target.riid ?? 0, method, variant, values.fields(node.message, method[variant].parameters, "", ""));
  return { expected: move.expected, event: { ...given, message }, byName: target.riid === undefined };
}
