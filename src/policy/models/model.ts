import type { PslTypeNode } from "../../syntax/psl/ast.js";
import type { Argument, BooleanExpression, Expression, ModelCall } from "../expression.js";
import type { PolicyObject } from "../ir.js";
import type { Typer } from "../typer.js";
import type { Value } from "../values.js";

/** One use of a method. */
export interface Invocation {
  readonly argument: Value;
  /** A call of the object's run-time side, made at this use's site. */
  readonly call: (method: string, ...args: Argument[]) => ModelCall;
}

/** A method's signature: each function checks its argument and lowers the call. */
export type ModelMethod =
  | { readonly role: "check"; readonly lower: (argument: Value) => BooleanExpression }
  | { readonly role: "rule"; readonly lower: (invocation: Invocation) => ModelCall }
  | { readonly role: "expression"; readonly lower: (invocation: Invocation) => Expression }
  /** The call must give the index of the first label that matches, or -1. */
  | { readonly role: "choice"; readonly lower: (invocation: Invocation, labels: readonly Value[]) => ModelCall };

export interface ModelObject {
  readonly methods: Readonly<Record<string, ModelMethod>>;
  /** Asked for once all calls are lowered. Undefined for a model that is compiled away and cannot be audited. */
  readonly runtime?: () => NonNullable<PolicyObject["runtime"]>;
  readonly initializers?: readonly string[];
  /** The audit condition that only this model has, and the names that it may list. */
  readonly auditOption?: {
    readonly key: "emit" | "omit";
    readonly what: string;
    readonly names: ReadonlyMap<string, number>;
  };
}

/** The body of a `policy object`. Asking for a part that is missing rejects the object. */
export interface ObjectParameters {
  type(): PslTypeNode;
  config(): Value;
}

export interface Model {
  readonly name: string;
  /** The include that provides it. */
  readonly include: string;
  /** The object that the include declares. */
  readonly builtInObject?: string;
  /** The names that its `type` parameter may have. The first is the manual's. */
  readonly typeNames?: readonly string[];
  readonly hasConfig?: boolean;
  readonly create: (typer: Typer, parameters: ObjectParameters) => ModelObject;
}

export function check(lower: (argument: Value) => BooleanExpression): ModelMethod {
  return { role: "check", lower };
}

export function rule(lower: (invocation: Invocation) => ModelCall): ModelMethod {
  return { role: "rule", lower };
}

export function expression(lower: (invocation: Invocation) => Expression): ModelMethod {
  return { role: "expression", lower };
}

export function choice(lower: (invocation: Invocation, labels: readonly Value[]) => ModelCall): ModelMethod {
  return { role: "choice", lower };
}

/** A rule whose argument is just `{sid}`. */
export function sidRule(typer: Typer, method: string): ModelMethod {
  return rule(({ argument, call }) => call(method, typer.sid(typer.fields(argument, ["sid"]).sid)));
}
