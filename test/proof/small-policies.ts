// Random policies and goals that are small enough for every run of a few processes to be tried.
import type { Random } from "../reference/random.js";

/** Each method with its one parameter. */
export const methods = { P: "", Q: "", V: "v", W: "v", H: "h", G: "h", T: "t" };
const types = { v: "UInt8", h: "Handle", t: "string<2>" };

export const descriptions = {
  "Api.idl": `package Api interface { ${Object.entries(methods)
    .map(([name, field]) => `${name}(${field && `in ${types[field]} ${field}`});`)
    .join(" ")} }`,
  "S.edl": "task class S endpoints { api : Api }",
};

export const models = ["Flow", "HashSet", "StaticMap", "Mic", "stateless"];
const states = ["x", "y", "z"];
const levels = ['"low"', '"high"', '{degree : "low", categories : ["c"]}', '{degree : "high", categories : ["c"]}'];
const patterns = ["a", "a*", "b|ab", ".b", ".+"];
const quoted = (names: string[]) => `[${names.map((it) => `"${it}"`).join(", ")}]`;

/** A condition as PSL, and as a function of the message and of a module's state that gives undefined where it fails. */
export interface Condition {
  text: string;
  holds: (at: { message; src?: number; dst?: number; state; sids: Record<string, number> }) => boolean | undefined;
  variables?: string[];
}

function onMessage({ pick, below }: Random, field: string): Condition {
  const [k, pattern] = [below(4), pick(patterns)];
  const options: Record<string, Condition[]> = {
    v: [
      { text: `message.v == ${k}`, holds: ({ message }) => message.v === k },
      { text: `message.v < ${k}`, holds: ({ message }) => message.v < k },
      { text: `message.v + 1 > ${k}`, holds: ({ message }) => message.v + 1 > k },
      { text: `message.v & 1 == ${k & 1}`, holds: ({ message }) => (message.v & 1) === (k & 1) },
      { text: `(message.v == ${k} || message.v == 3)`, holds: ({ message }) => [k, 3].includes(message.v) },
    ],
    t: [
      {
        text: `re.match {text : message.t, pattern : "${pattern}"}`,
        holds: ({ message }) => new RegExp(`^(?:${pattern})$`, "s").test(Buffer.from(message.t).toString("latin1")),
      },
      { text: `size (message.t) == ${k % 3}`, holds: ({ message }) => Buffer.byteLength(message.t) === k % 3 },
    ],
    h: [{ text: "message.h.handle == src_sid", holds: ({ message, src }) => message.h === src }],
    "": [{ text: "src_sid != dst_sid", holds: ({ src, dst }) => src !== dst }],
  };
  return pick(options[field]);
}

function onState({ pick, below }: Random, model: string, sid: string, field = ""): Condition | undefined {
  const sidOf = (at) =>
    ({ src_sid: at.src, dst_sid: at.dst, "message.h.handle": at.message?.h, 1: 1, ...at.sids })[sid];
  const held = (at, object: string) => at.state[object].get(sidOf(at));
  const [k, state, key, isCommitted] = [below(3), pick(states), below(2), below(2) === 0];
  const entry = field === "v" && below(2) ? "message.v" : k;
  return {
    Flow: { text: `f.is {sid : ${sid}, state : "${state}"}`, holds: (at) => states[held(at, "f")] === state },
    HashSet: {
      text: `set.contains {sid : ${sid}, entry : ${entry}}`,
      holds: (at) => held(at, "set")?.has(entry === k ? k : at.message.v),
    },
    StaticMap: {
      text: `map.${isCommitted ? "get" : "get_uncommitted"} {sid : ${sid}, key : "${"ab"[key]}"} == ${entry}`,
      holds: (at) =>
        held(at, "map") && held(at, "map")[isCommitted ? "base" : "working"][key] === (entry === k ? k : at.message.v),
    },
  }[model];
}

function negated({ text, holds, variables }: Condition): Condition {
  return { text: `!(${text})`, variables, holds: (at) => (holds(at) === undefined ? undefined : !holds(at)) };
}

export function randomPolicy(random: Random, chosen: string[]) {
  const { pick, below, chance, many, some, oneOf } = random;
  const storesValues = chance(0.4);
  // Rules that keep to one side meet each other's state, and so make longer runs.
  const [usual, unusual] = pick([
    ["src_sid", "dst_sid"],
    ["dst_sid", "src_sid"],
  ]);
  const sidFor = (field: string) =>
    oneOf([6, () => usual], [1.5, () => unusual], [0.2, () => "1"], [field === "h" ? 6 : 0, () => "message.h.handle"]);

  function rule(model: string, field: string): string {
    const sid = sidFor(field);
    const other = () => sidFor(field);
    const value = storesValues && field === "v" && chance(0.7) ? "message.v" : below(3);
    const test = (it: Condition) => `assert (${(chance(0.3) ? negated(it) : it).text})`;
    const key = field === "t" && chance(0.5) ? "message.t" : `"${pick(["a", "a", "b"])}"`;
    const arms = (labels: string[]) =>
      [...some(labels, 0.6).map((it) => `"${it}"`), ...some(["_"])]
        .map((it) => `${it} : { ${rule(pick([model, "stateless"]), field)} }`)
        .join(" ");
    const parties = `source : ${other()}, target : ${sid}, container : ${chance(0.8) ? "()" : other()}, driver : dst_sid`;
    const options: Record<string, [number, () => string][]> = {
      stateless: [
        [2, () => pick(["grant ()", "set_level (1)"])],
        [0.3, () => "deny ()"],
        [4, () => test(onMessage(random, field))],
        [field === "t" ? 2 : 0, () => `choice (re.select {text : message.t}) { ${arms(patterns.slice(0, 3))} }`],
      ],
      Flow: [
        [1.5, () => `f.${pick(["init", "fini"])} {sid : ${sid}}`],
        [5, () => `f.enter {sid : ${sid}, state : "${pick(states)}"}`],
        [3, () => `f.allow {sid : ${sid}, states : ${quoted(some(states))}}`],
        [1, () => `choice (f.query {sid : ${sid}}) { ${arms(states)} }`],
      ],
      HashSet: [
        [1, () => `set.${pick(["init", "fini"])} {sid : ${sid}}`],
        [5, () => `set.${pick(["add", "add", "remove"])} {sid : ${sid}, entry : ${value}}`],
        [3, () => test(onState(random, model, sid, field)!)],
      ],
      StaticMap: [
        [3, () => `map.${pick(["init", "fini", "commit", "commit", "commit", "rollback"])} {sid : ${sid}}`],
        [3, () => `map.set {sid : ${sid}, key : ${key}, value : ${value}}`],
        [
          0.5,
          () =>
            `assert (map.get {sid : ${sid}, key : "a"} < 3) map.set {sid : ${sid}, key : "a", value : map.get {sid : ${sid}, key : "a"} + 1}`,
        ],
        [3, () => test(onState(random, model, sid, field)!)],
      ],
      Mic: [
        [2, () => `mic.create {${parties}, level : ${pick(["()", pick(levels)])}}`],
        [2, () => `mic.upgrade {${parties}, level : ${pick(levels)}}`],
        [1, () => `mic.delete {${parties}}`],
        [0.5, () => `mic.execute {target : ${sid}, image : ${other()}, level : (), levelR : ()}`],
        [4, () => `mic.${pick(["read", "write", "call", "invoke"])} {source : ${other()}, target : ${sid}}`],
        [1, () => `choice (mic.query_level {source : ${sid}}) { ${arms(["low", "high"])} }`],
      ],
    };
    return oneOf(...options[model]);
  }

  /** A rule that the first state does not pass. */
  const waitFor = (model: string, field: string) =>
    ({
      Flow: `f.allow {sid : ${usual}, states : ["${pick(["y", "z"])}"]}`,
      HashSet: `assert (set.contains {sid : ${usual}, entry : ${field === "v" && storesValues ? "message.v" : below(2)}})`,
      StaticMap: `assert (map.get {sid : ${usual}, key : "a"} != 0)`,
      Mic: field === "h" ? `mic.${pick(["read", "write"])} {source : src_sid, target : message.h.handle}` : "",
    })[model] ?? "";
  const start = (model: string) =>
    model === "Mic"
      ? `mic.execute {target : dst_sid, image : (), level : ${pick(levels)}, levelR : ${pick(["()", '"low"'])}}`
      : `${{ Flow: "f", HashSet: "set", StaticMap: "map" }[model]}.init {sid : ${chance(0.93) ? "dst_sid" : "1"}}`;
  const stateful = chosen.filter((it) => it !== "stateless");
  const transitions = states.map((from) => `"${from}" : ${quoted(some(states, 0.7))}`).join(", ");
  const pool = () => pick([1, 2, 8, 8, 8]);
  const lines = [
    ...["basic", "regex", "flow", "hashmap", "staticmap", "mic"].map((name) => `use nk.${name}._`),
    "use EDL kl.core.Core use EDL S task class A task class B",
    `policy object f : Flow { type State = "x" | "y" | "z" config = {states : ${quoted(states)}, initial : "x", transitions : {${transitions}}} }`,
    `policy object set : HashSet { type Entry = UInt8 config = {set_size : ${pick([1, 2, 4])}, pool_size : ${pool()}} }`,
    `policy object map : StaticMap { type Value = UInt8 config = {keys : {"a" : 0, "b" : 1}, pool_size : ${pool()}} }`,
    'policy object mic : Mic { config = {degrees : ["low", "high"], categories : ["c"]} }',
    ...["A", "B", "S"].map((name) => {
      const parent = name === "B" && chance(0.2) ? "src=A " : "";
      return `execute ${parent}dst=${name} { grant () ${some(stateful, 0.85).map(start).join(" ")} }`;
    }),
    ...Object.entries(methods).flatMap(([method, field]) =>
      many(1, chance(0.1) ? 2 : 1, () => {
        const body = many(1, chance(0.5) ? 1 : 2, () => rule(chance(0.8) ? pick(chosen) : "stateless", field));
        const wait = chance(0.5) ? waitFor(pick(chosen), field) : "";
        return `request ${pick(["src=A ", "src=A ", "src=B ", ""])}dst=S endpoint=api method=${method} { ${wait} ${body.join(" ")} }`;
      }),
    ),
  ];
  return { text: lines.join("\n"), storesValues };
}

export interface EventGoal {
  text: string;
  method: string;
  /** A variable, a class, or `!` and a class. */
  src: string | undefined;
  dst: string | undefined;
  when: Condition | undefined;
}

export interface Goal {
  text: string;
  variables: string[];
  state?: Condition;
  event?: EventGoal;
  after?: EventGoal;
  until?: EventGoal;
}

/** All are of the kind that a run can only violate. */
export function randomGoal(random: Random, chosen: string[]): Goal {
  const { pick, chance, some } = random;
  const variables = pick([[], ["a"], ["a"], ["s"], ["a", "s"], ["a", "b"]]);
  const maybeNot = (it: Condition) => (chance(0.3) ? negated(it) : it);
  function stateCondition(sids: string[], field?: string): Condition | undefined {
    const sid = pick(sids);
    const found = onState(random, pick(chosen), sid, field);
    return found && maybeNot({ ...found, variables: variables.filter((it) => it === sid) });
  }
  function event(): EventGoal {
    const [method, field] = pick(Object.entries(methods));
    const clients = variables.filter((it) => it !== "s");
    const src = pick([undefined, "A", "!A", ...clients, ...clients, ...clients]);
    const dst = variables.includes("s") && chance(0.8) ? "s" : undefined;
    const sids = ["src_sid", "dst_sid", ...variables, ...(field === "h" ? ["message.h.handle"] : [])];
    const when = pick([undefined, undefined, maybeNot(onMessage(random, field)), stateCondition(sids, field)]);
    const selectors = [
      src && `src${src.startsWith("!") ? `!=${src.slice(1)}` : `=${src}`}`,
      dst && "dst=s",
      `method=${method}`,
    ];
    return {
      method,
      src,
      dst,
      when,
      text: `request ${selectors.filter(Boolean).join(" ")}${when ? ` when (${when.text})` : ""}`,
    };
  }
  const head =
    variables.length > 0 ? `for ${variables.map((it) => `${it} : ${it === "s" ? "S" : "A"}`).join(", ")} ` : "";
  const [first, second] = [0, 1].map(() => stateCondition(variables.length > 0 ? variables : ["1"]));
  if (first && second && chance(0.3)) {
    const both = (at) => [first, second].every((it) => it.holds(at) === true);
    const state = {
      text: `${first.text} && ${second.text}`,
      holds: both,
      variables: [...first.variables!, ...second.variables!],
    };
    return { variables, state, text: `${head}{ never state when (${state.text}) }` };
  }
  const [a, after, until] = [event(), ...some([0], 0.6).flatMap(() => [event(), ...some([event()])])];
  const claim = after ? `${a.text} only after ${after.text}${until ? ` until ${until.text}` : ""}` : `never ${a.text}`;
  return { variables, event: a, after, until, text: `${head}{ ${claim} }` };
}
