import type { ModelObject } from "./policy.js";
import type { Random } from "./random.js";
import { call, constant, dictionary, type expressionsFor, list } from "./random-expressions.js";

export const states = ["idle", "busy", "done"];
export const degrees = ["low", "mid", "high"];

/** A rule is listed as often as it should be chosen. */
export const rulesOf = {
  Base: ["grant", "assert", "assert", "assert", "deny", "deny", "deny", "set_level"],
  Bool: ["assert"],
  HashSet: ["init", "fini", "add", "add", "add", "remove"],
  StaticMap: ["init", "fini", "set", "set", "set", "commit", "rollback"],
  Flow: ["init", "fini", "enter", "enter", "allow"],
  Mic: ["execute", "create", "create", "delete", "upgrade", "upgrade", "call", "invoke", "read", "write"],
};

export function randomRule(
  random: Random,
  make: ReturnType<typeof expressionsFor>,
  object: ModelObject,
  method: string,
) {
  const { chance, pick, some } = random;
  const { sid } = make;
  const orUnit = (share: number, other) => (chance(share) ? constant(null) : other());
  const degree = () => constant(pick(degrees));
  const categories = () => list(some(object["categories"], 0.6).map(constant));
  const level = () =>
    chance(0.4) ? degree() : dictionary({ degree: orUnit(0.2, degree), categories: orUnit(0.2, categories) });
  const flow = () => ({ source: sid(), target: sid() });
  const resource = () => {
    const { source, target } = flow();
    return { source, target, driver: chance(0.5) ? source : sid(), container: orUnit(0.6, sid) };
  };
  const entry = () => dictionary({ sid: sid(), entry: make.entry(object["entry"]) });
  const argumentOf = {
    grant: () => constant(null),
    assert: () => make.boolean(2),
    deny: () => orUnit(0.1, () => make.boolean(2)),
    set_level: () => make.integer("UInt8", 1),
    add: entry,
    remove: entry,
    set: () => make.keyed(object, { value: make.integer(object["value"], 1) }),
    enter: () => dictionary({ state: constant(pick(states)), sid: sid() }),
    allow: () => dictionary({ sid: sid(), states: list(some(states, 0.6).map(constant)) }),
    create: () => dictionary({ ...resource(), level: orUnit(0.4, level) }),
    delete: () => dictionary(resource()),
    upgrade: () => dictionary({ ...resource(), level: level() }),
    execute() {
      const given = chance(0.7)
        ? { image: constant(null), level: level() }
        : { image: sid(), level: orUnit(0.5, level) };
      return dictionary({ target: sid(), ...given, levelR: orUnit(0.6, level) });
    },
  }[method];
  return call(object, method, argumentOf?.() ?? dictionary(object.model === "Mic" ? flow() : { sid: sid() }));
}
