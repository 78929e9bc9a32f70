import type { Z3_context, Z3_solver } from "z3-solver";
import { widthOf } from "../terms/integers.js";
import { Valuation } from "../terms/rewrite.js";
import type { Bool, Leaf } from "../terms/term.js";
import type { Answer, Values } from "./range-stage.js";
import { SmtLib } from "./smt-lib.js";

export type Z3Stage = (formula: Bool) => Answer<Values>;

type Library = Awaited<ReturnType<typeof import("z3-solver").init>>;

/** The package offers `check` only as a promise from a worker thread, which would keep the process from ending. */
interface Exports {
  readonly _Z3_solver_check: (context: Z3_context, solver: Z3_solver) => number;
}

/** In z3's own units of work, which do not depend on the machine. It is a few seconds' worth. */
const resourceLimit = 10_000_000;

let library: Promise<Library> | undefined;

export async function loadZ3(): Promise<Z3Stage> {
  const loaded = await (library ??= import("z3-solver").then(({ init }) => init()));
  return (formula) => solve(loaded, formula);
}

/** Each question has a context of its own, so that its answer does not depend on the questions before it. */
function solve({ Z3, em }: Library, formula: Bool): Answer<Values> {
  const { text, leaves } = new SmtLib(formula);
  const config = Z3.mk_config();
  const context = Z3.mk_context(config);
  Z3.del_config(config);
  const solver = Z3.mk_solver_for_logic(context, Z3.mk_string_symbol(context, "QF_BV"));
  Z3.solver_inc_ref(context, solver);
  try {
    const parameters = Z3.mk_params(context);
    Z3.params_inc_ref(context, parameters);
    Z3.params_set_uint(context, parameters, Z3.mk_string_symbol(context, "rlimit"), resourceLimit);
    Z3.solver_set_params(context, solver, parameters);
    Z3.params_dec_ref(context, parameters);
    Z3.solver_from_string(context, solver, text);
    const status = (em as Exports)._Z3_solver_check(context, solver);
    if (status <= 0) return status < 0 ? "impossible" : "undecided";
    const values = valuesIn(Z3.model_to_string(context, Z3.solver_get_model(context, solver)), leaves);
    return new Valuation(values).holds(formula) ? values : "undecided";
  } finally {
    Z3.solver_dec_ref(context, solver);
    Z3.del_context(context);
  }
}

function valuesIn(model: string, leaves: ReadonlyMap<string, Leaf>): Values {
  const values = new Map<Leaf, bigint>();
  for (const [, name = "", digits = ""] of model.matchAll(/^(x\d+) ->\s*#([bx][\da-f]+)/gm)) {
    const leaf = leaves.get(name);
    if (leaf !== undefined) values.set(leaf, BigInt.asIntN(widthOf(leaf.domain), BigInt(`0${digits}`)));
  }
  return values;
}
