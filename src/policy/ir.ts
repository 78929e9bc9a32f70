// A checked policy. Both front ends, PSL and security.cfg, end here, and every generator and analysis starts here.
import type { Span } from "../diagnostics/span.js";
import type { EventKind } from "../runtime/security/event.js";
import type { EncodedCase } from "../runtime/security/pal.js";
import type { SelectorKey } from "../runtime/security/selectors.js";
import type { AuditProfile, SdkTable } from "../runtime/security/tables.js";
import type { Json } from "../source/json.js";
import type { Surface } from "../spec/endpoints.js";
import type { BooleanExpression, Expression, ModelCall, Site } from "./expression.js";

export interface ProcessClass {
  readonly name: string;
  readonly surface: Surface;
  /** It has no description, so all its endpoints go by name. */
  readonly opaque: boolean;
  /** Undefined for the kernel and Einit when the policy does not mention them. */
  readonly span: Span | undefined;
}

export interface PolicyObject {
  readonly name: string;
  readonly model: string;
  /** Undefined for an object that an include provides. */
  readonly span: Span | undefined;
  /** The class in `kss` that holds its state, and what that class is made with. */
  readonly runtime: { readonly className: string; readonly typeArgument?: string; readonly config?: Json } | undefined;
  /** The rules that give a resource its state. Every other call denies until one of them has run. */
  readonly initializers: readonly string[];
}

interface StatementBase {
  readonly site: Site;
  /** Operands whose value is not used, as in `size ([a, b])`. They are still evaluated, and may fail. */
  readonly discarded: readonly Expression[];
}

export interface Arm {
  readonly label: string;
  readonly span: Span;
  readonly body: readonly Statement[];
}

export interface Choice extends StatementBase {
  readonly kind: "choice";
  /** Gives the index of the first arm that matches, or -1. */
  readonly call: ModelCall;
  /** The arms before the first `_`. */
  readonly arms: readonly Arm[];
  readonly otherwise: Arm | undefined;
  /** The arms after the first `_`, which are checked but never taken. */
  readonly unreachable: readonly Arm[];
}

export type Rule =
  /** `grant`, `deny` or `assert`. */
  | (StatementBase & { readonly kind: "check"; readonly condition: BooleanExpression })
  | (StatementBase & { readonly kind: "rule"; readonly call: ModelCall });

export type Statement = Rule | Choice;

export type Selectors = Readonly<Partial<Record<SelectorKey, string>>>;

/** A run of statements with all the selectors of the binding and the `match` sections around it. */
export interface Section {
  readonly event: EventKind;
  readonly selectors: Selectors;
  /** The head of the innermost binding or `match`. */
  readonly span: Span;
  /** Never empty. The sites in it are numbered in one run, starting with that of the first statement. */
  readonly body: readonly Statement[];
  readonly readsMessage: boolean;
}

export interface CheckedCase extends EncodedCase {
  readonly title: string | undefined;
  readonly span: Span;
}

/** A `sequence`. */
export interface Test {
  readonly name: string;
  readonly span: Span;
  readonly cases: readonly CheckedCase[];
  /** The suite's `finally`, which can use the sequence's variables. */
  readonly cleanUp: readonly CheckedCase[];
}

export interface Suite {
  readonly name: string;
  readonly setup: readonly CheckedCase[];
  readonly tests: readonly Test[];
}

export interface Policy {
  /** Of the top-level file. */
  readonly path: string;
  /** The policy files and descriptions that it is made from. */
  readonly inputs: readonly string[];
  readonly classes: ReadonlyMap<string, ProcessClass>;
  readonly objects: ReadonlyMap<string, PolicyObject>;
  /** In source order, an include standing where it is first used. */
  readonly sections: readonly Section[];
  readonly sites: readonly Site[];
  /** For `SdkAssumption`. */
  readonly sdk: SdkTable;
  readonly auditProfiles: ReadonlyMap<string, AuditProfile>;
  readonly auditDefault: { readonly profile: string; readonly level: number };
  /** Their cases are encoded when they are first read. */
  readonly suites: readonly Suite[];
  /** The test at which the messages become too large to encode. */
  readonly oversizedTest: Span | undefined;
  /** It may name SDK classes that it does not declare. */
  readonly isOpen: boolean;
  /** An opaque include, an unset variable or `@INIT_EXTERNAL_ENTITIES@` may stand for rules that are not here. */
  readonly mayLackRules: boolean;
}
