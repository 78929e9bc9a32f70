import { type Argument, constantOf, type Expression, type ModelCall } from "../../policy/expression.js";
import type { Choice, Policy, PolicyObject, Section, Statement } from "../../policy/ir.js";
import type { Interned } from "../../policy/message-tables.js";
import type { HashSetConfig } from "../../runtime/security/models/hash-set.js";
import type { RegexConfig } from "../../runtime/security/models/regex.js";
import type { StaticMapConfig } from "../../runtime/security/models/static-map.js";
import { groupBy } from "../../source/group-by.js";
import { exactRange, within } from "../../spec/integers.js";
import { machineOf } from "../statements/flow-machines.js";
import { formatPattern } from "../access/scopes.js";
import { statementsIn } from "../statements/parts.js";

/** The rules that leave alone all state that a decision can read. Any other is taken to change some. */
const readers = new Set(["allow", "receive", "send", "setLevel"]);
/** What follows from the rest of an expression, or from a layout that is compared elsewhere. */
const derived = new Set(["declared", "hull", "arenaStart", "layout"]);

/** A call whose last argument is a list of labels or states. If that cannot be told apart, it is in the subject. */
interface Question {
  readonly subject: number;
  readonly list: readonly unknown[] | undefined;
}

/** A `choice`, taken apart. Two with one subject match each label on the same events. */
export interface Cases {
  readonly subject: number;
  /** In source order, less those that repeat a label. */
  readonly arms: ReadonlyMap<unknown, readonly Statement[]>;
  /** Patterns can match together, so their order counts. States and levels cannot. */
  readonly mayOverlap: boolean;
}

export function ruleCallsIn(statement: Statement): ModelCall[] {
  return [...statementsIn([statement])].flatMap((it) => (it.kind === "rule" ? it.call : []));
}

/** It gives a SID its state, or takes that away. */
export function setsUp({ method }: ModelCall): boolean {
  return method === "init" || method === "fini";
}

export function poolSizeOf(object: PolicyObject | undefined): number | undefined {
  return (object?.runtime?.config as { poolSize?: number } | undefined)?.poolSize;
}

/** All of an object's configuration that decides whether a SID can get state. */
export function poolOf(object: PolicyObject): string {
  return JSON.stringify([object.runtime?.className, poolSizeOf(object)]);
}

export function changesState({ method }: ModelCall): boolean {
  return !readers.has(method);
}

/**
 * Numbers that are equal only for code that does the same, wherever it stands and however it is written. Two
 * policies can be compared if they share their `table`.
 */
export class Fingerprints {
  readonly #policy: Policy;
  readonly #table: Interned<string>;
  readonly #known = new Map<object, number>();

  constructor(policy: Policy, table: Interned<string>) {
    this.#policy = policy;
    this.#table = table;
  }

  ofExpression(node: Expression): number {
    return this.#once(node, () => {
      if (node.kind === "call") return this.#call(node.call);
      if (node.kind === "all" || node.kind === "any")
        return [node.kind, sorted(node.operands.map((it) => this.ofExpression(it)))];
      // The order of terms counts only where a step on the way can fail.
      if ("hull" in node && within(node.hull, exactRange)) {
        const terms = node.kind === "sum" ? node.terms : node.operands;
        return [node.kind, terms.map((it) => JSON.stringify(this.#value(it))).sort()];
      }
      return this.#fields({ ...node, range: node.kind === "narrow" ? node.range : undefined });
    });
  }

  ofStatement(statement: Statement): number {
    return this.#once(statement, () => {
      const discarded = statement.discarded.map((it) => this.ofExpression(it));
      if (statement.kind === "check") return [discarded, this.ofExpression(statement.condition)];
      return [discarded, statement.kind === "rule" ? this.#call(statement.call) : this.#choice(statement)];
    });
  }

  ofSection(section: Section): number {
    return this.#once(section, () => [formatPattern(section), this.ofBody(section.body)]);
  }

  ofBody(body: readonly Statement[]): number {
    return this.#intern([sorted(body.map((it) => this.ofStatement(it))), this.ofEffects(body)]);
  }

  /** The order of the rules of each object that some of them change. No other order can matter. */
  ofEffects(body: readonly Statement[]): number {
    const uses = body.flatMap((statement) => ruleCallsIn(statement).map((call) => ({ call, statement })));
    const orders = [...groupBy(uses, ({ call }) => call.site.object)].flatMap(([object, own]) =>
      own.some(({ call }) => changesState(call))
        ? `${object} ${own.map((it) => this.ofStatement(it.statement)).join()}`
        : [],
    );
    return this.#intern(orders.sort());
  }

  /** The order in which states and keys are listed does not count. A pattern, or a pool, counts where it is used. */
  ofConfig(object: PolicyObject): number {
    return this.#once(object, () => {
      const { className, config } = object.runtime ?? {};
      const machine = machineOf(object);
      if (machine !== undefined) {
        const { states, initial, transitions } = machine;
        const rows = states.map((name, state) =>
          JSON.stringify([name, sorted(transitions[state]?.map((to) => states[to]) ?? [])]),
        );
        return [className, { ...machine, states: rows.sort(), initial: states[initial], transitions: undefined }];
      }
      if (className === "StaticMap") {
        const { keys, wide } = config as StaticMapConfig;
        return [className, wide, sorted(keys.map(String))];
      }
      if (className === "HashSet") return [className, (config as HashSetConfig).setSize];
      return [className, className === "Regex" ? undefined : config];
    });
  }

  ofCases({ call, arms }: Choice): Cases {
    const { subject, list } = this.#question(call);
    const labelled = groupBy(arms.entries(), ([at]) => list?.[at] ?? at);
    const firsts = [...labelled].map(([label, [[, arm]]]) => [label, arm.body] as const);
    return { subject, arms: new Map(firsts), mayOverlap: call.method === "select" };
  }

  /** For a Flow's `allow`: the machine that it asks about, and the states that it lists. */
  ofAllowed(statement: Statement): Question | undefined {
    return statement.kind === "rule" && statement.call.method === "allow" ? this.#question(statement.call) : undefined;
  }

  #choice(choice: Choice): unknown {
    const { subject, arms, mayOverlap } = this.ofCases(choice);
    const bodies = [...arms].map(([label, body]) => JSON.stringify([label, this.ofBody(body)]));
    return [subject, mayOverlap ? bodies : sorted(bodies), choice.otherwise && this.ofBody(choice.otherwise.body)];
  }

  #question(call: ModelCall): Question {
    const [object, method, config, given] = this.#call(call);
    const last = call.arguments.at(-1);
    const list = last && this.#named(call, last, given.length - 1);
    return { subject: this.#intern([object, method, config, list ? given.slice(0, -1) : given]), list };
  }

  #call(call: ModelCall): [string, string, number | string | undefined, unknown[]] {
    const { site, method } = call;
    const object = this.#policy.objects.get(site.object);
    const values = call.arguments.map((argument, at) => this.#named(call, argument, at) ?? this.#value(argument));
    // What a SID starts with shows only in the rules that read it.
    const config = object && (setsUp(call) ? poolOf(object) : this.ofConfig(object));
    return [site.object, method, config, values];
  }

  #named({ site, method, arguments: given }: ModelCall, argument: Argument, at: number): unknown[] | undefined {
    const object = this.#policy.objects.get(site.object);
    const names = object && this.#namesAt(object, method, at, given.length);
    const named = names && indexesIn(argument)?.map((index) => names(index));
    return named && method === "allow" ? sorted(named) : named;
  }

  /** What the numbers in an argument stand for, where they are indexes in the object's configuration. */
  #namesAt(object: PolicyObject, method: string, at: number, count: number): ((index: number) => unknown) | undefined {
    const { className, config } = object.runtime ?? {};
    const machine = machineOf(object);
    if (machine && at === count - 1 && ["enter", "allow", "query"].includes(method))
      return (index) => machine.states[index];
    if (method === "queryLevel" && at === count - 1) return (index) => index;
    if (className === "StaticMap" && at === 1) return (index) => (config as StaticMapConfig).keys[index]?.[0];
    if (className !== "Regex" || at !== 1) return undefined;
    return (index) => {
      const automaton = (config as RegexConfig).automata[index];
      return automaton && this.#once(automaton, () => automaton);
    };
  }

  #value(value: unknown): unknown {
    if (typeof value === "bigint") return String(value);
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => this.#value(item));
    return "type" in value && "kind" in value ? { id: this.ofExpression(value as Expression) } : this.#fields(value);
  }

  #fields(value: object): unknown {
    const entries = Object.entries(value).filter(([key]) => !derived.has(key));
    return entries.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, item]) => [key, this.#value(item)]);
  }

  #once(key: object, describe: () => unknown): number {
    const id = this.#known.get(key) ?? this.#intern(describe());
    this.#known.set(key, id);
    return id;
  }

  #intern(description: unknown): number {
    return this.#table.add(JSON.stringify(description));
  }
}

function indexesIn(argument: Argument): readonly number[] | undefined {
  if (argument.type === "constant") return Array.isArray(argument.value) ? (argument.value as number[]) : undefined;
  const index = argument.type === "integer" ? constantOf(argument) : undefined;
  return index === undefined ? undefined : [Number(index)];
}

function sorted(items: readonly unknown[]): unknown[] {
  return [...new Set(items)].sort();
}
