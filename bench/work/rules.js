// A policy of rules that each name a source, a destination, an endpoint and a method, and bound one integer.
import { times } from "../support/measure.js";

const methods = times(5, (index) => `M${index}`);
const endpoints = ["first", "second"];

/** Each client has ten rules for each of up to ten servers. */
export function rulesOf(count) {
  return times(count, (index) => ({
    src: `Client${Math.floor(index / 100)}`,
    dst: `Server${Math.floor(index / 10) % 10}`,
    riid: Math.floor(index / 5) % 2,
    endpoint: endpoints[Math.floor(index / 5) % 2],
    method: methods[index % 5],
    limit: 1000 + (index % 31),
  }));
}

/**
 * 20,000 events spread evenly over the rules, of which half are to be granted. The order is "random" (but fixed), that
 * of the "rules", or "hot": the first 1,000 of the random ones, twenty times over.
 */
export function eventsOf(rules, order = "random") {
  const events = times(20_000, (index) => {
    const rule = rules[(index >> 1) % rules.length];
    return { ...rule, value: rule.limit - (index % 2), expected: index % 2 === 1 };
  });
  if (order === "rules") return events;
  for (let index = events.length - 1, seed = 1; index > 0; index--) {
    const other = (seed = (seed * 48271) % 0x7fffffff) % (index + 1);
    [events[index], events[other]] = [events[other], events[index]];
  }
  return order === "hot" ? events.map((_, index) => events[index % 1000]) : events;
}

/** `value` is the expression that each rule bounds. */
export function solutionOf(rules, tests = "", value = "message.value") {
  const [clients, servers] = ["src", "dst"].map((side) => [...new Set(rules.map((rule) => rule[side]))]);
  const bindings = rules.map(({ src, dst, endpoint, method, limit }) => {
    return `request src=${src} dst=${dst} endpoint=${endpoint} method=${method} { assert (${value} < ${limit}) }`;
  });
  const classes = [...clients.map((name) => `task class ${name}`), ...servers.map((name) => `use EDL ${name}`)];
  const edl = (name) => `task class ${name}\nendpoints { ${endpoints.map((it) => `${it} : Api`).join(" ")} }`;
  return {
    "Api.idl": `package Api\ninterface { ${methods.map((name) => `${name}(in UInt32 value);`).join(" ")} }`,
    ...Object.fromEntries(servers.map((name) => [`${name}.edl`, edl(name)])),
    "security.psl": ["use nk.basic._", ...classes, ...bindings, tests].join("\n"),
  };
}

/** Classes in a ring, each calling the next, with fifteen test cases for each. */
export function testedSolutionOf(classes) {
  const rules = times(classes, (index) =>
    rulesOf(10).map((rule) => ({ ...rule, src: `Server${index}`, dst: `Server${(index + 1) % classes}` })),
  );
  const sequences = rules.map((own, index) => {
    const cases = times(13, (at) => {
      const { endpoint, method, limit } = own[at % own.length];
      return `${at % 2 === 0 ? "deny" : "grant"} a ~> b : ${endpoint}.${method} { value : ${limit - (at % 2)} }`;
    });
    return [
      `sequence "${index}" {`,
      `a <- execute dst=${own[0].src}`,
      `b <- execute dst=${own[0].dst}`,
      ...cases,
      "}",
    ].join("\n");
  });
  const solution = solutionOf(rules.flat(), `execute { grant () }\nassert "ring" {\n${sequences.join("\n")}\n}`);
  return { ...solution, "security.psl": solution["security.psl"].replace(/^task class .*\n/gm, "") };
}

/** Every class may call one interface on every other: the policy that would need a table for each pair. */
export function allPairsSolutionOf(classes) {
  const names = times(classes, (index) => `Server${index}`);
  const lines = names.flatMap((name) => [
    `task class ${name} : Server0`,
    `request src=${name} interface=Api { grant () }`,
  ]);
  return { ...solutionOf(rulesOf(1)), "security.psl": ["use nk.base._", ...lines].join("\n") };
}
