// The reference's own form of a policy. The generator makes it, the printer writes it as PSL, the evaluator runs it.
import type { Pattern } from "./regex.js";
import type { Selectors } from "./world.js";

export type Expression =
  | { op: "constant"; value: bigint | boolean | string | null }
  | { op: "name"; name: "message" | "src_sid" | "dst_sid" }
  | { op: "pattern"; pattern: Pattern; isBlock: boolean }
  | { op: "list"; items: Expression[] }
  | { op: "dictionary"; fields: Record<string, Expression> }
  | { op: "field"; of: Expression; name: string }
  | { op: "element"; of: Expression; index: Expression }
  /** `type` is the operand's, for `~`. */
  | { op: "operator"; name: string; operands: Expression[]; type?: string }
  | { op: "function"; name: string; argument: Expression }
  /** Not written in PSL: an arithmetic result stands where `type` is wanted. */
  | { op: "narrow"; of: Expression; type: string }
  | Call;

/** A call of a method that an audit can cover. */
export interface Call {
  op: "call";
  object: ModelObject;
  method: string;
  argument: Expression;
}

export type EntryType = string | string[] | Record<string, string>;

export type ModelObject = { name: string } & (
  | { model: "Base" | "Regex" | "Bool" }
  | { model: "HashSet"; entry: EntryType; setSize: number; poolSize: number }
  | { model: "StaticMap"; value: string; keys: Record<string, bigint>; poolSize: number }
  | { model: "Flow"; states: string[]; initial: string; transitions: Record<string, string[]> }
  | { model: "Mic"; degrees: string[]; categories: string[] }
);

export interface Section {
  op: "section";
  selectors: Selectors;
  profile?: string;
  body: Statement[];
}

/** An arm with no label is `_`. */
export type Arm = { label?: string | Pattern; body: Statement[] };
export type Statement = Call | Section | { op: "choice"; call: Call; arms: Arm[] };
export type Binding = Section & { kind: string };

export type Conditions = { kss: string[]; emit?: string[]; omit?: string[] };
export type Profile = { level: number; objects: Record<string, Conditions> }[];

export interface Policy {
  objects: ModelObject[];
  profiles: Record<string, Profile>;
  audit?: { profile: string; level: number };
  /** By name, starting from `security`. A string includes another file. */
  files: Record<string, (Binding | string)[]>;
}
