import { checkInit } from "../init/check-init.js";
import type { Init } from "../init/model.js";
import type { PolicyText } from "../policy/policy-text.js";
import { groupBy } from "../source/group-by.js";
import type { Plan } from "./plan.js";
import type { LoadedPolicy } from "./policies.js";
import { expandTemplates } from "./reading.js";
import type { Session } from "./session.js";

/** An init description and a policy, with the values that their templates take. Each part is checked when first asked for. */
export class Solution {
  readonly plan: Plan;
  /** One for each target that makes it. */
  readonly names: readonly string[];
  readonly #base: Session;
  readonly #open: (solution: Solution) => Session;
  #session: Session | undefined;
  #expanded: Session | undefined;
  #init: { readonly value: Init | undefined } | undefined;

  /** `open` gives the session in which it is checked, whose diagnostics then count for the project. */
  constructor(plan: Plan, names: readonly string[], base: Session, open: (solution: Solution) => Session) {
    this.plan = plan;
    this.names = names;
    this.#base = base;
    this.#open = open;
  }

  get name(): string {
    return this.names[0] ?? "";
  }

  /** Solutions that no image makes may share one. */
  get session(): Session {
    return (this.#session ??= this.#open(this));
  }

  get policy(): LoadedPolicy | undefined {
    return this.plan.policy === undefined ? undefined : this.session.policies.load(this.plan.policy);
  }

  get init(): Init | undefined {
    const { init } = this.plan;
    this.#init ??= { value: init === undefined ? undefined : checkInit(this.session.specs, init, this.policy) };
    return this.#init.value;
  }

  /** The policy's declarations, for a look that reports nothing. */
  get text(): PolicyText | undefined {
    return this.plan.policy === undefined ? undefined : this.#expansion.policies.textOf(this.plan.policy);
  }

  /** The values that its templates take, Ginger's too. */
  get variables(): Map<string, string> {
    const { branch, images } = this.plan;
    const taken = this.#expansion.workspace.settings.templateVariables;
    const ginger = [...branch, ...(images[0]?.gingerDefinitions ?? [])].map(([name, given]) => {
      const value = taken?.get(name) ?? given;
      return [name, value === true ? "TRUE" : value] as const;
    });
    const filledIn = [...this.#expansion.workspace.sources.consulted];
    return new Map([
      ...filledIn.flatMap(([name, value]) => (value === undefined ? [] : [[name, value] as const])),
      ...ginger,
    ]);
  }

  get #expansion(): Session {
    return (this.#expanded ??= expandTemplates(this.#base, this.plan));
  }
}

/** Gives keys that are equal for solutions whose policies have the same files, text and descriptions. */
export function policyKeys(): (solution: Solution) => string {
  const numbers = new Map<string | undefined, number>();
  const numberOf = (text: string | undefined): number => numbers.get(text) ?? numbers.set(text, numbers.size).size - 1;
  return ({ policy: loaded, session }) => {
    if (loaded === undefined) return "";
    const { sources } = session.workspace;
    const texts = loaded.policy.inputs.map((path) => numberOf(sources.prepare(path).file?.text));
    return JSON.stringify([sources.identify(loaded.policy.path), texts, [...loaded.policy.classes.keys()]]);
  };
}

/** One solution for each distinct policy among these. */
export function withDistinctPolicies(solutions: readonly Solution[]): Solution[] {
  const having = solutions.filter(({ policy }) => policy !== undefined);
  return [...groupBy(having, policyKeys()).values()].map(([first]) => first);
}
