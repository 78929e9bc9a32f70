// Tries every run of a few processes on the generated module. It shares no code with the prover.
import { encode } from "../reference/messages.js";
import { text } from "../reference/world.js";
import { type Condition, type EventGoal, type Goal, methods } from "./small-policies.js";

const kernel = 0xf00000;
const slots = { a: [11, "A"], b: [12, "A"], c: [21, "B"], s: [31, "S"] } as const;
const resources = [1, 101];
const values = { "": [0], v: [0, 1, 2, 3], t: ["", "a", "b", "ab"], h: [...resources, 11, 12, 31] };
const objects = ["f", "set", "map", "mic"];
const maxStates = 400;

interface Step {
  kind: "start" | "end" | "request";
  src?: number;
  dst: number;
  className?: string;
  method?: string;
  message?: object;
}

/** The class of each process, or null once it has ended, and a copy of what the module holds. */
interface World {
  classes: Map<number, string | null>;
  state: Record<string, Map<number, unknown>>;
}

const encoded = new Map();
function bytesOf(method: string, message) {
  const [field, key] = [methods[method], `${method} ${message[methods[method]]}`];
  if (encoded.has(key)) return encoded.get(key);
  const fields = field ? { [field]: { v: "UInt8", h: "Handle", t: text }[field] } : {};
  const given = { v: BigInt(message.v ?? 0), h: { handle: BigInt(message.h ?? 0), rights: 0n }, t: message.t };
  const target = { kind: "request", names: {}, riid: 0, mid: Object.keys(methods).indexOf(method), fields };
  return encoded.set(key, encode(target, given)).get(key);
}

const copy = (states) => new Map([...states].map(([sid, it]) => [sid, it instanceof Map ? new Map(it) : it]));
const sorted = (map) =>
  [...map].map(([key, it]) => JSON.stringify([key, it instanceof Map ? [...it.keys()].sort() : it])).sort();
const keyOf = ({ classes, state }: World) => [classes, ...Object.values(state)].map(sorted).join("|");

/** Drives one module, putting it back into a world's state before each step. */
function driver(module) {
  let current: World | undefined;
  const subjects = new Map();
  const { put } = module.transaction;
  module.transaction.put = (...args) => ((current = undefined), put.apply(module.transaction, args));
  const first: World = {
    classes: new Map([[kernel, "kl.core.Core"]]),
    state: Object.fromEntries(objects.map((it) => [it, new Map()])),
  };
  function take(world: World, step: Step): World | undefined {
    if (current !== world) for (const name of objects) module.objects[name].states = copy(world.state[name]);
    current = world;
    const { kind, src, dst, className } = step;
    const subject = (sid) =>
      subjects.get(sid) ?? subjects.set(sid, module.subject(world.classes.get(sid) ?? className, sid)).get(sid);
    if (kind !== "request") {
      module.release(dst);
      current = undefined;
    }
    if (kind === "start" && !module.execute(subject(src), subject(dst))) return undefined;
    if (kind === "request" && !module.request(subject(src), subject(dst), bytesOf(step.method!, step.message)))
      return undefined;
    if (current === world) return world;
    const isProcess = kind === "start" || (kind === "end" && world.classes.has(dst));
    const classes = isProcess ? new Map(world.classes).set(dst, className ?? null) : world.classes;
    return { classes, state: Object.fromEntries(objects.map((it) => [it, copy(module.objects[it].states)])) };
  }
  return { first, take };
}

function stepsIn({ classes }: World): Step[] {
  const alive = [...classes].flatMap(([sid, name]) => (name === null ? [] : sid));
  const starts = Object.values(slots).flatMap(([dst, className]) =>
    classes.has(dst)
      ? []
      : [kernel, 11].filter((src) => alive.includes(src)).map((src) => ({ kind: "start", src, dst, className })),
  );
  const requests = (alive.includes(31) ? alive : []).flatMap((src) =>
    Object.entries(methods).flatMap(([method, field]) =>
      values[field].map((value) => ({ kind: "request", src, dst: 31, method, message: { [field]: value } })),
    ),
  );
  return [...starts, ...requests, ...[...alive.slice(1), ...resources].map((dst) => ({ kind: "end", dst }))] as Step[];
}

/** The worlds that runs reach, with the steps between them. Those that take an end come last, if there is room. */
export function explore(module) {
  const { first, take } = driver(module);
  const nodes = new Map([[keyOf(first), { world: first, edges: [] as { step: Step; to }[] }]]);
  const done = new Set();
  for (const withEnds of [false, true]) {
    for (const [own, node] of nodes) {
      for (const step of stepsIn(node.world).filter(({ kind }) => (kind === "end" ? withEnds : !done.has(node)))) {
        const world = take(node.world, step);
        const key = world && (world === node.world ? own : keyOf(world));
        if (key && !nodes.has(key) && nodes.size < (withEnds ? maxStates : maxStates * 0.7))
          nodes.set(key, { world, edges: [] });
        if (key) node.edges.push({ step, to: nodes.get(key) });
      }
      done.add(node);
    }
  }
  return nodes.get(keyOf(first))!;
}

/** Follows a goal along a run. Its state is 1 while an `only after` has leave, and 2 once the goal is broken. */
function monitor({ variables, state, event, after, until }: Goal, sids: Record<string, number>) {
  const holds = (condition: Condition | undefined, world: World, step?: Step) =>
    condition === undefined ||
    ((condition.variables ?? []).every((it) => world.classes.get(sids[it])) &&
      condition.holds({ ...step, message: step?.message, state: world.state, sids }) === true);
  const fits = (name: string | undefined, sid: number, { classes }: World) =>
    name === undefined ||
    (name === "!A" ? classes.get(sid) !== "A" : name === "A" ? classes.get(sid) === "A" : sids[name] === sid);
  const matches = (it: EventGoal | undefined, world: World, step: Step) =>
    it !== undefined &&
    it.method === step.method &&
    fits(it.src, step.src!, world) &&
    fits(it.dst, step.dst, world) &&
    holds(it.when, world, step);
  return {
    look: (mode: number, world: World) => (state && holds(state, world) ? 2 : mode),
    next(mode: number, world: World, step: Step) {
      if (mode === 2 || (mode === 0 && matches(event, world, step))) return 2;
      return matches(after, world, step) ? 1 : matches(until, world, step) ? 0 : mode;
    },
    isBroken: (mode: number, { classes }: World) => mode === 2 && variables.every((it) => classes.has(sids[it])),
  };
}

/** The fewest requests in a run that breaks the goal, or undefined if none of the explored ones does. */
export function shortestViolation(first: ReturnType<typeof explore>, goal: Goal, withEnds: boolean) {
  const { look, next, isBroken } = monitor(
    goal,
    Object.fromEntries(Object.entries(slots).map(([name, [sid]]) => [name, sid])),
  );
  const watched = [goal.event, goal.until].map((it) => it?.method);
  const seen = [new Set(), new Set(), new Set()];
  for (let length = 0, layer = [{ node: first, before: 0 }]; layer.length > 0; length++) {
    const later: typeof layer = [];
    for (const { node, before } of layer) {
      const mode = look(before, node.world);
      if (seen[mode].has(node)) continue;
      seen[mode].add(node);
      if (isBroken(mode, node.world)) return length;
      for (const { step, to } of node.edges) {
        if (to === node && !watched.includes(step.method)) continue;
        // In a test, a message cannot name a process that has not started.
        const named = step.message?.["h"];
        const isAhead = named !== undefined && !resources.includes(named) && !node.world.classes.has(named);
        if (to && (withEnds || (step.kind !== "end" && !isAhead)))
          (step.kind === "request" ? later : layer).push({ node: to, before: next(mode, node.world, step) });
      }
    }
    layer = later;
  }
  return undefined;
}

/** Whether the module grants a trace of the prover's, and it breaks the goal. */
export function breaks(module, lines: string[], goal: Goal): boolean {
  const { first, take } = driver(module);
  const sids: Record<string, number> = {};
  const stated = Object.fromEntries(
    lines.flatMap((it) =>
      [/^\/\/ (.+) has the SID (\d+)/.exec(it) ?? []]
        .filter(([all]) => all)
        .map(([, name, sid]) => [name, Number(sid)]),
    ),
  );
  sids["kl.core.Core"] = stated["the kernel"] ?? kernel;
  for (const [, name] of lines.map((it) => /^(\w+) <- /.exec(it)).filter((it) => it !== null))
    sids[name] = stated[name] ?? kernel + Object.keys(sids).length;
  const { look, next, isBroken } = monitor(goal, sids);
  let world: World | undefined = { ...first, classes: new Map([[sids["kl.core.Core"], "kl.core.Core"]]) };
  let mode = look(0, world);
  for (const line of lines.filter((it) => !it.includes(" has the SID "))) {
    const [, ended] = /^\/\/ (?:the resource )?(\w+) ends$/.exec(line) ?? [];
    const [, child, parent = "kl.core.Core", className] =
      /^(\w+) <- execute (?:src=(\w+) )?dst=(\S+)$/.exec(line) ?? [];
    const [, src, dst, method, field, value] = /^(\S+) ~> (\w+) : api\.(\w) \{(?:(\w) : (.*))?\}$/s.exec(line) ?? [];
    const given =
      field === "t"
        ? value.slice(1, -1).replace(/\\(.)/g, (_, it) => ({ n: "\n", r: "\r", t: "\t" })[it] ?? it)
        : (sids[value] ?? Number(value));
    const step: Step = ended
      ? { kind: "end", dst: sids[ended] ?? Number(ended) }
      : child
        ? { kind: "start", src: sids[parent], dst: sids[child], className }
        : {
            kind: "request",
            src: sids[src],
            dst: sids[dst],
            method,
            message: { v: 0, h: 0, t: "", ...(field && { [field]: given }) },
          };
    mode = next(mode, world, step);
    world = take(world, step);
    if (world === undefined) return false;
    mode = look(mode, world);
  }
  return isBroken(mode, world);
}
