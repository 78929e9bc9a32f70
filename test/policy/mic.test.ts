import { describe, test } from "vitest";
import { expectOutcomes } from "./support.js";

const object = 'policy object mic : Mic { config = {degrees : ["low", "high"], categories : ["net", "log"]} }';

/** `net` and `log` are incomparable, and both lie between `low` and `top`. */
const levels = {
  low: '"low"',
  high: '"high"',
  net: '{degree : (), categories : ["net"]}',
  log: '{degree : "high", categories : ["log"]}',
  top: '{degree : "high", categories : ["log", "net"]}',
  "()": "()",
};
/** Each of the first five has the level of its name. `none` has no level, and `beyond` is out of range. */
const sids = { low: 1, high: 2, net: 3, log: 4, top: 5, none: 6, fresh: 7, beyond: 0xffffff, "()": "()" };

/** `create source=top level=net` as PSL. What a line leaves out is harmless. */
function rule(line: string) {
  const [method, ...given] = line.split(" ");
  const parties = { source: "top", driver: "top", container: "()" };
  const defaults = {
    execute: { target: "fresh", image: "()", level: "()", levelR: "()" },
    create: { ...parties, target: "fresh", level: "low" },
    upgrade: { ...parties, target: "low", level: "net" },
    delete: { ...parties, target: "net" },
  }[method];
  const fields = Object.entries<string>({ ...defaults, ...Object.fromEntries(given.map((it) => it.split("="))) });
  return `mic.${method} {${fields.map(([key, it]) => `${key} : ${(key.startsWith("level") ? levels : sids)[it]}`).join(", ")}}`;
}

const setup = ["low", "high", "net", "log", "top"].map((it) => `grant ${rule(`execute target=${it} level=${it}`)}`);
const run = (...lines: string[]) =>
  expectOutcomes(object, [...setup, ...lines.map((it) => it.replace(/ (.*)/, (_, line) => ` ${rule(line)}`))]);
const hasLevel = (sid: string, like: string) => [
  `grant write source=${sid} target=${like}`,
  `grant write source=${like} target=${sid}`,
];
const eachOf = (method: string, fields: string[], ...values: string[]) =>
  fields.flatMap((field) => values.map((value) => `deny ${method} ${field}=${value}`));
const parties = ["source", "driver", "container"];

describe("create", () => {
  test("assigns the level", () => run("grant create level=net container=net", ...hasLevel("fresh", "net")));
  test("with (), assigns the highest that it would grant", () =>
    run("grant create level=() source=log container=high", ...hasLevel("fresh", "high")));
  test("with (), under incomparable levels, assigns what they share", () =>
    run("grant create level=() source=log driver=net", ...hasLevel("fresh", "low")));
  test("denies a level above or incomparable to a party's", () =>
    run(...eachOf("create level=net", parties, "low", "log")));
  test("denies a party with no level or out of range", () => run(...eachOf("create", parties, "none", "beyond")));
  test("denies a target that has a level or is out of range", () =>
    run(...eachOf("create", ["target"], "low", "beyond")));
});

describe("delete", () => {
  test("takes the level away", () =>
    run("grant delete", "deny write source=top target=net", "grant create target=net"));
  test("asks only that the container has a level", () => run("grant delete container=low"));
  test("denies a target above or incomparable to the source or driver", () =>
    run(...eachOf("delete", ["source", "driver"], "low", "log")));
  test("denies a party with no level or out of range", () =>
    run(...eachOf("delete", [...parties, "target"], "none", "beyond")));
});

describe("execute", () => {
  test("assigns the level", () => run("grant execute image=top level=net", ...hasLevel("fresh", "net")));
  test("with (), takes the image's level", () => run("grant execute image=log", ...hasLevel("fresh", "log")));
  test("with no levelR, takes the level for it", () =>
    run(
      "grant execute image=top level=net",
      "deny read source=fresh target=low",
      "grant read source=fresh target=net",
    ));
  test("denies a level above or incomparable to the image's", () =>
    run(...eachOf("execute level=net", ["image"], "low", "log")));
  test("denies a levelR above or incomparable to the level", () =>
    run(...eachOf("execute level=net", ["levelR"], "top", "log"), "deny execute image=net levelR=top"));
  test("denies an image with no level or out of range", () =>
    run(...eachOf("execute level=low", ["image"], "none", "beyond")));
  test("denies a target that has a level or is out of range", () =>
    run(...eachOf("execute level=low", ["target"], "top", "beyond")));
});

describe("upgrade", () => {
  test("raises the level", () => run("grant upgrade container=net", ...hasLevel("low", "net")));
  test("keeps a subject's levelR", () =>
    run("grant execute level=low", "grant upgrade target=fresh", "grant read source=fresh target=low"));
  test("gives a resource none", () =>
    run("grant create", "grant upgrade target=fresh", "deny read source=fresh target=low"));
  test("denies a level that does not exceed the target's", () =>
    run(...eachOf("upgrade", ["target"], "net", "top", "log")));
  test("denies a level above or incomparable to a party's", () => run(...eachOf("upgrade", parties, "low", "log")));
  test("denies a target above the source", () => run("deny upgrade target=high level=log source=low"));
  test("denies a party with no level or out of range", () =>
    run(...eachOf("upgrade", [...parties, "target"], "none", "beyond")));
});

describe.each(["call", "read"])("%s", (method) => {
  test.each([
    ["grant", "an equal target", "net", "()", "net"],
    ["grant", "a higher target", "net", "()", "top"],
    ["grant", "a lower target that is not below levelR", "top", "net", "net"],
    ["grant", "an incomparable target that is not below levelR", "net", "low", "log"],
    ["deny", "a lower target that is below levelR", "top", "net", "low"],
    ["deny", "a lower target that is incomparable to levelR", "top", "net", "log"],
    ["deny", "an incomparable target that is incomparable to levelR", "log", "high", "net"],
  ])("%s: %s", (outcome, _, level, levelR, target) =>
    run(`grant execute level=${level} levelR=${levelR}`, `${outcome} ${method} source=fresh target=${target}`),
  );
});

describe.each(["invoke", "write"])("%s", (method) => {
  test("grants a target that is equal or lower", () =>
    run(`grant ${method} source=net target=net`, `grant ${method} source=net target=low`));
  test("denies one that is higher or incomparable", () =>
    run(...eachOf(`${method} source=net`, ["target"], "top", "log")));
});

test.each(["call", "read", "invoke", "write"])("%s denies a party with no level or out of range", (method) =>
  run(...eachOf(`${method} source=low target=low`, ["source", "target"], "none", "beyond")),
);

describe("query_level", () => {
  const query = (sid: string) =>
    `choice (mic.query_level {source : ${sids[sid]}}) { "low" : deny () "high" : grant () }`;
  test("takes the arm of a level with no categories", () =>
    expectOutcomes(object, [...setup, `deny ${query("low")}`, `grant ${query("high")}`, `none ${query("log")}`]));
  test("fails with no level or out of range", () =>
    expectOutcomes(object, [`fail ${query("none")}`, `fail ${query("beyond")}`]));
});

test("levels in a list rise from first to last", () =>
  expectOutcomes('policy object mic : Mic { config = ["low", "high"] }', [
    ...setup.slice(0, 2),
    `grant ${rule("write source=high target=low")}`,
    `deny ${rule("write source=low target=high")}`,
  ]));

test("each of many categories counts", () => {
  const categories = Array.from({ length: 70 }, (_, index) => `c${index}`);
  const level = (names: string[]) => `{degree : (), categories : ${JSON.stringify(names)}}`;
  const lacks = (name: string) =>
    `deny mic.execute {target : 1, image : (), level : ${level(categories.filter((it) => it !== name))}, levelR : ${level([name])}}`;
  expectOutcomes(`policy object mic : Mic { config = {degrees : ["d"], categories : ${JSON.stringify(categories)}} }`, [
    ...categories.map(lacks),
    `grant mic.execute {target : 1, image : (), level : ${level(categories)}, levelR : ${level(["c69"])}}`,
  ]);
});
