// What the prover knows of a security model. Each file here mirrors one of `runtime/security/models`, method by method.
import type { ModelCall } from "../../../../policy/expression.js";
import type { Json } from "../../../../source/json.js";
import type { Automaton } from "../../../../runtime/security/models/regex.js";
import { and, not } from "../../terms/logic.js";
import type { Bool, Family, Int } from "../../terms/term.js";
import type { Pool, Store } from "../store.js";

/** One call, with its arguments evaluated. They are counted as the run-time side takes them. */
export interface Use {
  readonly store: Store;
  /** Tells this call from the policy's others. */
  readonly id: number;
  /** A Boolean is 1 or 0. */
  readonly int: (at: number) => Int;
  /** The items of a list, or a scalar by itself. */
  readonly ints: (at: number) => readonly Int[];
  /** Undefined when the argument is an expression. */
  readonly json: (at: number) => Json | undefined;
  readonly typeOf: (at: number) => "integer" | "boolean" | "text" | "list" | "constant" | undefined;
  readonly matches: (at: number, automaton: Automaton) => Bool;
  /** Changes the state, if the call is made. */
  readonly write: (family: Family, keys: readonly Int[], value: Int | undefined, when?: Bool) => void;
}

export interface SymbolicModel {
  /** Each gives when it grants. What it writes counts only if the whole event is granted. */
  readonly rules?: Readonly<Record<string, (use: Use) => Bool>>;
  /** Each gives its value, and when it does not fail. */
  readonly expressions?: Readonly<Record<string, (use: Use) => { value: Int; isDefined: Bool }>>;
  /** Each gives when each label matches, and when it does not fail. */
  readonly choices?: Readonly<Record<string, (use: Use) => { labels: readonly Bool[]; isDefined: Bool }>>;
  /** The rules that change nothing. */
  readonly readOnly?: readonly string[];
  readonly pool?: Pool | undefined;
}

export interface ObjectFacts {
  /** For naming its cells. */
  readonly name: string;
  readonly config: Json | undefined;
  /** Every call of it in the policy. */
  readonly calls: readonly ModelCall[];
}

export type ModelFactory = (object: ObjectFacts) => SymbolicModel;

/** When each condition is the first that holds, and after those when none does. */
export function firstOf(conditions: readonly Bool[]): Bool[] {
  let noneYet: Bool = true;
  const firsts = conditions.map((condition) => {
    const isFirst = and(noneYet, condition);
    noneYet = and(noneYet, not(condition));
    return isFirst;
  });
  return [...firsts, noneYet];
}

/** An argument that the compiler has made a literal. */
export function literalAt({ int }: Use, at: number): number {
  const term = int(at);
  return term.kind === "constant" ? Number(term.value) : -1;
}

export function numbersAt({ json }: Use, at: number): readonly number[] {
  return json(at) as readonly number[];
}
