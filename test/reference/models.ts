// The methods of the models that an audit can cover, each as the list of conditions under which it grants.
import { fail } from "./operators.js";
import { matches } from "./regex.js";

/** One object's state, by SID. Its values are never changed in place, so a shallow copy is a snapshot. */
export type Table = Map<bigint, object | string>;

const inRange = (sid: bigint) => sid >= 0n && sid <= 0xfffffen;

function put(table: Table, sid: bigint, value: object | string) {
  table.set(sid, value);
  return true;
}

const attach = (table: Table, sid: bigint, value: object | string, poolSize = Infinity) =>
  inRange(sid) && !table.has(sid) && table.size < poolSize && put(table, sid, value);
const fini = ({ sid }, table: Table) => table.delete(sid);
const need = (table, sid: bigint) => table.get(sid) ?? fail();

/** Applies a change to the state of a SID that has one. The change returns false to deny. */
const change = (update) => (argument, table, object) => {
  const next = table.has(argument.sid) && update(table.get(argument.sid), argument, object);
  return next !== false && put(table, argument.sid, next);
};

const entryText = (entry): string =>
  typeof entry === "object" ? Object.entries(entry).sort().join(";") : String(entry);

const HashSet = {
  init: ({ sid }, table, { poolSize }) => attach(table, sid, [], poolSize),
  fini,
  add: change((held, { entry }, { setSize }) =>
    held.includes(entryText(entry)) ? held : held.length < setSize && [...held, entryText(entry)],
  ),
  remove: change((held, { entry }) => held.filter((it) => it !== entryText(entry))),
  contains: ({ sid, entry }, table) => need(table, sid).includes(entryText(entry)),
};

const keyText = (key) => (typeof key === "string" ? key : Buffer.from(key.map(Number)).toString());
const uncommitted = ({ sid, key }, table) => need(table, sid).working[keyText(key)] ?? fail();

const StaticMap = {
  init: ({ sid }, table, { keys, poolSize }) => attach(table, sid, { base: keys, working: keys }, poolSize),
  fini,
  set: change(
    ({ base, working }, { key, value }) =>
      keyText(key) in base && { base, working: { ...working, [keyText(key)]: value } },
  ),
  commit: change(({ working }) => ({ base: working, working })),
  rollback: change(({ base }) => ({ base, working: base })),
  get: ({ sid, key }, table) => need(table, sid).base[keyText(key)] ?? fail(),
  get_uncommitted: uncommitted,
  get_uncommited: uncommitted,
};

const Flow = {
  init: ({ sid }, table, { initial }) => attach(table, sid, initial),
  fini,
  enter: change((current, { state }, { transitions }) => (transitions[current] ?? []).includes(state) && state),
  allow: ({ sid, states }, table) => states.includes(table.get(sid)),
  query({ sid }, table) {
    const state = need(table, sid);
    return (label) => label === state;
  },
};

type Level = { degree: number; categories: string[] };

function levelOf(written, { degrees }): Level {
  const { degree, categories } = typeof written === "string" ? { degree: written, categories: [] } : written;
  return { degree: degree === null ? 0 : degrees.indexOf(degree), categories: categories ?? [] };
}

/** False too when either level is missing, or the two are incomparable. */
const atMost = (a?: Level, b?: Level) =>
  !!a && !!b && a.degree <= b.degree && a.categories.every((it) => b.categories.includes(it));

const limits = ({ source, driver, container }, table): Level[] =>
  [source, driver, container].filter((sid) => sid !== null).map((sid) => table.get(sid)?.level);

const receives = ({ source, target }, table) =>
  [table.get(source)?.level, table.get(source)?.levelR].some((it) => atMost(it, table.get(target)?.level));
const sends = ({ source, target }, table) => atMost(table.get(target)?.level, table.get(source)?.level);

const Mic = {
  create(argument, table, object) {
    const above = limits(argument, table);
    if (above.some((it) => it === undefined)) return false;
    const highest = {
      degree: Math.min(...above.map((it) => it.degree)),
      categories: object.categories.filter((name) => above.every((it) => it.categories.includes(name))),
    };
    const level = argument.level === null ? highest : levelOf(argument.level, object);
    return above.every((it) => atMost(level, it)) && attach(table, argument.target, { level });
  },
  delete: ({ source, driver, container, target }, table) =>
    (container === null || table.has(container)) &&
    [source, driver].every((sid) => sends({ source: sid, target }, table)) &&
    table.delete(target),
  execute({ image, target, ...written }, table, object) {
    const ofImage = table.get(image)?.level;
    const level = written.level === null ? ofImage : levelOf(written.level, object);
    const levelR = written.levelR === null ? level : levelOf(written.levelR, object);
    return (
      (image === null || atMost(level, ofImage)) && atMost(levelR, level) && attach(table, target, { level, levelR })
    );
  },
  upgrade(argument, table, object) {
    const old = table.get(argument.target);
    const level = levelOf(argument.level, object);
    const isHigher = atMost(old?.level, level) && !atMost(level, old.level);
    const isAllowed = isHigher && sends(argument, table) && limits(argument, table).every((it) => atMost(level, it));
    return isAllowed && put(table, argument.target, { ...old, level });
  },
  call: receives,
  read: receives,
  invoke: sends,
  write: sends,
  query_level({ source }, table, { degrees }) {
    const { degree, categories } = need(table, source).level;
    return (label) => label === degrees[degree] && categories.length === 0;
  },
};

/** A method takes its argument, its object's table and its object. That of a `choice` returns a test of labels. */
export const models = {
  Base: { grant: () => true, assert: (it) => it, deny: (it) => it === false, set_level: () => true },
  Bool: { assert: (it) => it },
  Regex: {
    match: ({ text, pattern }) => matches(pattern, text),
    select: (argument) => (label) => matches(label, argument.text),
  },
  HashSet,
  StaticMap,
  Flow,
  Mic,
};
