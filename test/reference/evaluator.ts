// Decides events by walking the policy. It is written from the specification and shares no code with the compiler.
import { models, type Table } from "./models.js";
import { complement, fail, failure, functions, operators, within } from "./operators.js";
import type { Binding, Call, Expression, Policy, Statement } from "./policy.js";
import type { Selectors, Target } from "./world.js";

export interface Event {
  target: Target;
  src_sid: bigint;
  dst_sid: bigint;
  message: object | undefined;
}

export interface Step {
  call: Call;
  result: "granted" | "denied" | "evaluated" | "failed";
  isAudited: boolean;
}

export interface Decision {
  reason: "granted" | "no-rule" | "rule-denied" | "expression-failed";
  steps: Step[];
}

/** Rules that may not apply. They can deny, and change only a copy of the state. */
type Doubt = { state?: Map<string, Table> };

const copyOf = (tables: Map<string, Table>) => new Map([...tables].map(([name, table]) => [name, new Map(table)]));

/** Anywhere in it, even in an arm that is not taken. */
const mentionsMessage = (node): boolean =>
  typeof node === "object" &&
  node !== null &&
  (node.op === "name" ? node.name === "message" : Object.values(node).some(mentionsMessage));

export const selects = (selectors: Selectors, { names }: Target) =>
  Object.entries(selectors).every(([key, value]) => names[key] === value);

/**
 * A selector that the event has no name for leaves its section in doubt. The solution's own names all start with
 * `ref.` or are `Twin`, and no random binding gives one to the kernel or to a class of the SDK.
 */
function mayBeSelected(selectors: Selectors, { kind, names }: Target) {
  const isSdk = names[kind === "request" ? "dst" : "src"]!.startsWith("kl.");
  return Object.entries(selectors).every(([key, value]) =>
    key in names ? names[key] === value : !isSdk || value.startsWith("kl."),
  );
}

export function bindingsOf({ files }: Policy, file = "security", seen = new Set<string>()): Binding[] {
  if (seen.has(file)) return [];
  seen.add(file);
  return files[file].flatMap((it) => (typeof it === "string" ? bindingsOf({ files } as Policy, it, seen) : it));
}

/** `observe` is told of each operator and function that was evaluated, with its value. */
export function createEvaluator(policy: Policy, observe: (name: string, value: unknown) => void) {
  const bindings = bindingsOf(policy);
  let tables = new Map<string, Table>(policy.objects.map(({ name }) => [name, new Map()]));
  let level = policy.audit?.level ?? 0;

  function isAudited({ object, method }: Call, profile: string, isOk: boolean, state: unknown) {
    const usable = (policy.profiles[profile] ?? []).filter((it) => it.level <= level);
    const conditions = usable.sort((a, b) => b.level - a.level)[0]?.objects[object.name];
    if (conditions === undefined) return false;
    const { kss, emit = [method], omit = [] } = conditions;
    return kss.includes(isOk ? "granted" : "denied") && emit.includes(method) && !omit.includes(state as string);
  }

  function decide(event: Event): Decision {
    const draft = copyOf(tables);
    const steps: Step[] = [];
    const rules: { call: Call; argument; profile: string; doubt?: Doubt }[] = [];

    function invoke(call: Call, argument, profile: string, isRule: boolean, current = draft) {
      const table = current.get(call.object.name)!;
      const state = table.get(argument?.sid);
      let result: Step["result"] = "failed";
      try {
        const value = models[call.object.model][call.method](argument, table, call.object);
        result = isRule ? (value ? "granted" : "denied") : "evaluated";
        if (!isRule) observe(`${call.object.model}.${call.method}`, value);
        return value;
      } finally {
        const isOk = result === "granted" || result === "evaluated";
        steps.push({ call, result, isAudited: isAudited(call, profile, isOk, state) });
      }
    }

    function evaluate(node: Expression, profile: string) {
      const of = (inner: Expression) => evaluate(inner, profile);
      const seen = (name: string, value) => (observe(name, value), value);
      switch (node.op) {
        case "constant":
          return node.value;
        case "name":
          return event[node.name];
        case "pattern":
          return node.pattern;
        case "list":
          return node.items.map(of);
        case "dictionary":
          return Object.fromEntries(Object.entries(node.fields).map(([name, it]) => [name, of(it)]));
        case "field":
          return seen("field", of(node.of)[node.name]) ?? fail();
        case "element":
          return seen("element", of(node.of)[String(of(node.index))]) ?? fail();
        case "narrow":
          return within(of(node.of), node.type);
        case "function":
          return seen(node.name, functions[node.name](of(node.argument)));
        case "operator":
          if (node.name === "~") return seen("~", complement(of(node.operands[0]), node.type!));
          return seen(node.name, operators[node.name](...node.operands.map(of)));
        case "call":
          return invoke(node, of(node.argument), profile, false);
      }
    }

    function collect(statement: Statement, profile: string, doubt?: Doubt) {
      if (statement.op === "call") {
        rules.push({ call: statement, argument: evaluate(statement.argument, profile), profile, doubt });
      } else if (statement.op === "choice") {
        const isMet = evaluate(statement.call, profile);
        const arm = statement.arms.find(({ label }) => label === undefined || isMet(label));
        for (const inner of arm?.body ?? []) collect(inner, profile, doubt);
      } else if (mayBeSelected(statement.selectors, event.target)) {
        const isCertain = doubt === undefined && selects(statement.selectors, event.target);
        let run: Doubt = {};
        for (const inner of statement.body) {
          if (inner.op === "section") run = {};
          else if (event.message === undefined && mentionsMessage(inner)) fail();
          collect(inner, statement.profile ?? profile, isCertain ? undefined : run);
        }
      }
    }

    try {
      for (const it of bindings) if (it.kind === event.target.kind) collect(it, policy.audit?.profile ?? "empty");
    } catch (error) {
      if (error !== failure) throw error;
      return { reason: "expression-failed", steps };
    }
    const results = rules.map(({ call, argument, profile, doubt }) =>
      invoke(call, argument, profile, true, doubt && (doubt.state ??= copyOf(draft))),
    );
    if (results.includes(false)) return { reason: "rule-denied", steps };
    const certain = rules.filter(({ doubt }) => doubt === undefined);
    if (certain.length === 0) return { reason: "no-rule", steps };
    tables = draft;
    level = Number(certain.findLast(({ call }) => call.method === "set_level")?.argument ?? level);
    return { reason: "granted", steps };
  }

  return { decide, release: (sid: number) => tables.forEach((table) => table.delete(BigInt(sid))) };
}
