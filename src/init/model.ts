import type { Span } from "../diagnostics/span.js";
import type { TaskSpec, WaitFor } from "../kernel/einit.js";
import type { PolicyText } from "../policy/policy-text.js";
import type { Policy } from "../policy/ir.js";

/** The policy that an init description goes with. With a fault or an unset variable, its classes may not be all there. */
export interface PairedPolicy {
  readonly policy: Policy;
  readonly isSound: boolean;
  readonly context: { readonly text: PolicyText };
}

export interface Connection {
  readonly id: string;
  /** If not, `id` holds an unset variable, or is only the name of a constant whose value is unknown. */
  readonly isIdKnown: boolean;
  /** The name of the server's task. */
  readonly target: string;
  readonly span: Span;
}

export interface Task extends Required<TaskSpec> {
  readonly connections: readonly Connection[];
  readonly waitFor: WaitFor | undefined;
  /** It is only named as a target: `@INIT_EXTERNAL_ENTITIES@` would have listed it. */
  readonly isImplied: boolean;
  readonly span: Span;
}

/** A checked init description. */
export interface Init {
  readonly path: string;
  /** The file itself, and the headers and descriptions that it names. */
  readonly inputs: readonly string[];
  /** In the order in which they start. */
  readonly tasks: readonly Task[];
  /** The mount point of each image. */
  readonly mounts: ReadonlyMap<string, string>;
}

// What the schema lets through. Every scalar is text.

export interface ConstantLink {
  readonly var: string;
  readonly include?: string | null;
}

export interface ConnectionEntry {
  readonly id: string | ConstantLink;
  readonly target: string;
}

export interface TaskEntry {
  readonly name: string;
  readonly task?: string | null;
  readonly path?: string | null;
  readonly connections?: readonly ConnectionEntry[] | null;
  readonly cmake_generated_connections?: readonly ConnectionEntry[] | null;
  readonly args?: readonly string[] | null;
  readonly env?: Readonly<Record<string, string | null>> | null;
  readonly before?: readonly string[] | null;
  readonly after?: readonly string[] | null;
  readonly wait_for?: WaitFor["event"] | { readonly event: WaitFor["event"]; readonly timeout?: string | null } | null;
}

export interface InitFile {
  readonly entities: readonly TaskEntry[] | null;
  readonly mount_romfs?: Readonly<Record<string, string>> | null;
}

/** The place of a value, counted from some entry of the file. */
export type Locator = (...path: (string | number)[]) => Span;
