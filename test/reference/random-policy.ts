import { selects } from "./evaluator.js";
import { integerTypes, randomInteger } from "./integers.js";
import type { Binding, ModelObject, Policy, Profile, Section, Statement } from "./policy.js";
import type { Random } from "./random.js";
import { call, dictionary, expressionsFor } from "./random-expressions.js";
import { degrees, randomRule, rulesOf, states } from "./random-rules.js";
import { randomPattern } from "./regex.js";
import { eventKinds, opaqueTargets, type Selectors, type Target, targets } from "./world.js";

function randomObjects(random: Random): ModelObject[] {
  const { below, chance, many, pick, some } = random;
  const scalar = () => pick([...integerTypes, "Boolean"]);
  const value = pick(integerTypes);
  const keys = Object.fromEntries(["a", ...some(["b", "", "ab", "é"])].map((it) => [it, randomInteger(random, value)]));
  const entry = pick([scalar(), scalar(), [scalar(), scalar()], { port: scalar(), host: scalar() }]);
  return [
    ...["base", "second"].map((name) => ({ name, model: "Base" as const })),
    ...["re", "paths"].map((name) => ({ name, model: "Regex" as const })),
    { name: "bool", model: "Bool" },
    { name: "set", model: "HashSet", entry, setSize: 1 + below(3), poolSize: 2 + below(4) },
    { name: "map", model: "StaticMap", value, keys, poolSize: 2 + below(4) },
    ...many<ModelObject>(1, 2, (index) => {
      const transitions = Object.fromEntries(some(states, 0.9).map((from) => [from, some(states, 0.7)]));
      return { name: `flow${index}`, model: "Flow", states, initial: pick(states), transitions };
    }),
    { name: "mic", model: "Mic", degrees, categories: chance(0.5) ? [] : ["net", "log"] },
  ];
}

function randomProfile({ chance, some }: Random, objects: ModelObject[]): Profile {
  const conditions = ({ model }: ModelObject) => ({
    kss: some(["granted", "denied"], 0.7),
    ...(model === "Regex" && chance(0.7) && { emit: some(["match", "select"]) }),
    ...(model === "Flow" && chance(0.7) && { omit: some(states) }),
  });
  const covered = () => some(objects, 0.7).filter(({ model }) => model !== "Bool");
  return [2, ...some([0, 3, 1])].map((level) => ({
    level,
    objects: Object.fromEntries(covered().map((it) => [it.name, conditions(it)])),
  }));
}

/** Adds selectors that hold for one target, keeping to the restrictions on their combinations. */
function narrow({ chance }: Random, outer: Selectors, { kind, names }: Target, share: number): Selectors {
  const all = { ...outer };
  for (const [key, value] of Object.entries(names))
    if (chance(key === "method" ? share + 0.2 : share)) all[key] = value;
  if (names.endpoint && all.method && !all.interface && !all.component) all.endpoint = names.endpoint;
  const server = kind === "request" ? "dst" : "src";
  if (all.endpoint) all[server] = names[server];
  return Object.fromEntries(Object.entries(all).filter(([key]) => !(key in outer)));
}

export function randomPolicy(random: Random): Policy {
  const { chance, many, oneOf, pick, some } = random;
  const objects = randomObjects(random);
  const profiles = { first: randomProfile(random, objects), other: randomProfile(random, objects) };
  const someProfile = () => pick(["first", "first", "other", "empty"]);
  // A policy dwells on a few models, so that its rules meet each other's state.
  const favoured = many(1, 2, () => pick(["HashSet", "StaticMap", "Flow", "Mic", "Mic"]));

  function section(outer: Selectors, possible: Target[], depth: number): Section {
    const selectors = narrow(random, outer, pick(possible), random.pick([0.4, 0.8, 0.8]));
    const all = { ...outer, ...selectors };
    const left = possible.filter((it) => selects(all, it));
    const isOneType =
      all.method && !left[0].isOpaque && left.every((it) => it.names.interface === left[0].names.interface);
    const make = expressionsFor(random, objects, left[0].kind, isOneType ? left[0].fields : undefined);

    function rule() {
      const model = chance(0.55) ? pick(favoured) : pick(["Base", "Base", "Base", "Base", "Bool"]);
      return randomRule(random, make, make.objectOf(model), pick(rulesOf[model]));
    }
    function choice(nesting: number): Statement {
      const [model, method, argument, labels] = pick([
        ["Flow", "query", { sid: make.sid() }, some(states, 0.7)],
        ["Mic", "query_level", { source: make.sid() }, some(degrees, 0.7)],
        ["Regex", "select", { text: make.someText() }, many(1, 3, () => randomPattern(random))],
      ] as const);
      const arms = [...labels, ...(labels.length === 0 || chance(0.5) ? [undefined] : [])].map((label) => ({
        label,
        body: many(1, 2, () => (nesting > 0 && chance(0.1) ? choice(nesting - 1) : rule())),
      }));
      return { op: "choice", call: call(make.objectOf(model), method, dictionary(argument)), arms };
    }
    const statement = () =>
      oneOf<Statement>(
        [5, rule],
        [1, () => choice(1)],
        [left.length > 1 ? depth : 0, () => section(all, left, depth - 1)],
      );
    return { op: "section", selectors, profile: chance(0.3) ? someProfile() : undefined, body: many(1, 2, statement) };
  }

  const ofKind = (kind: string) => targets.filter((it) => it.kind === kind);
  const bindings: Binding[] = many(6, 14, () => pick([...eventKinds, "request"])).map((kind) => ({
    ...section({}, ofKind(kind), 2),
    kind,
  }));
  bindings.push(
    ...some(opaqueTargets, 0.3).map((it) => ({ ...section(it.names, [it], 0), kind: it.kind, selectors: it.names })),
  );
  // One rule on one event is often granted. Without these, few SIDs would have state, and none a long history.
  const alone = (model: string, method: string): Binding => {
    const { kind, names, fields } = pick(ofKind(pick(eventKinds)));
    const make = expressionsFor(random, objects, kind, fields);
    const rule =
      method === "lookUp"
        ? call(make.objectOf("Base"), "assert", make.lookUp(model))
        : randomRule(random, make, make.objectOf(model), method);
    return { op: "section", kind, selectors: names, body: [rule] };
  };
  bindings.push(...many(6, 6, () => alone("Math", "lookUp")));
  for (const model of ["HashSet", "StaticMap", "Flow", "Mic"]) {
    const starts = model === "Mic" ? ["execute", "execute", "execute"] : ["init", "init"];
    const lookUps = ["HashSet", "StaticMap"].includes(model) ? ["lookUp", "lookUp", "lookUp"] : [];
    const methods = favoured.includes(model) ? [...starts, ...rulesOf[model], ...lookUps] : starts;
    bindings.push(...methods.map((method) => alone(model, method)));
  }

  const files: Policy["files"] = { security: [], "parts.one": [], "parts.two": [] };
  const insert = (file: string, item) => files[file].splice(random.below(files[file].length + 1), 0, item);
  for (const binding of bindings) insert(pick(Object.keys(files)), binding);
  for (const file of ["parts.one", "parts.two", ...some(["parts.one"])]) insert("security", file);
  if (chance(0.5)) insert("parts.one", "parts.two");
  return {
    objects,
    profiles,
    files,
    audit: chance(0.8) ? { profile: someProfile(), level: random.below(4) } : undefined,
  };
}
