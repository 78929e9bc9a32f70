import { Reporter } from "../../diagnostics/reporter.js";
import type { CheckedPolicy } from "../../policy/check-policy.js";
import type { CheckedCase } from "../../policy/ir.js";
import { checkCases } from "../../policy/pal/cases.js";
import { Processes } from "../../policy/pal/processes.js";
import type { ModuleOptions, SecurityModule } from "../../runtime/security/module.js";
import { decideCase, runCases } from "../../runtime/security/pal.js";
import { findGinger } from "../../source/ginger/detect.js";
import { SourceFile } from "../../source/source-file.js";
import { parseCases } from "../../syntax/psl/parser.js";

export type CreateModule = (options?: ModuleOptions) => SecurityModule;

/** The generated module after some granted cases. What it says of one more is what a test expects. */
export class Oracle {
  readonly #checked: CheckedPolicy;
  readonly #create: CreateModule;
  readonly #processes: Processes;
  readonly #before: readonly CheckedCase[];
  #module: SecurityModule | undefined;

  constructor(
    checked: CheckedPolicy,
    create: CreateModule,
    processes = Processes.forCases(checked.context, []),
    before: readonly CheckedCase[] = [],
  ) {
    this.#checked = checked;
    this.#create = create;
    this.#processes = processes;
    this.#before = before;
  }

  /** Undefined when PAL cannot say the event. `next` is the oracle after it, if it `mayChange` the state and is granted. */
  ask(event: string, mayChange: boolean): { granted: boolean; next: Oracle } | undefined {
    const { context, policy } = this.#checked;
    const file = new SourceFile("<case>", `any ${event}`);
    const { declarations, damaged } = parseCases(file, new Reporter());
    if (damaged || findGinger(file)) return undefined;
    const processes = declarations[0]?.variable ? this.#processes.nested() : this.#processes;
    const [step, more] =
      context.typer.reporter.trial(() => checkCases(context, processes, declarations, policy.path)) ?? [];
    if (step === undefined || more !== undefined) return undefined;
    const module = (this.#module ??= this.#replay());
    const granted = decideCase(module, step);
    if (["invalid-message", "internal-failure"].includes(module.lastReason().kind)) return undefined;
    if (!granted || !mayChange) return { granted, next: this };
    const next = new Oracle(this.#checked, this.#create, processes, [...this.#before, step]);
    [next.#module, this.#module] = [module, undefined];
    return { granted, next };
  }

  #replay(): SecurityModule {
    const module = this.#create();
    runCases(module, this.#before);
    return module;
  }
}
