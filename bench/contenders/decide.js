import { importGenerated } from "../support/workspace.js";
import { eventsOf, rulesOf } from "../work/rules.js";

/**
 * Each event is three indexes into small lists of arguments, which are built beforehand. A real message is in the
 * processor's cache when it is decided, and megabytes of separate inputs would measure the memory instead.
 */
function batchOf(events, argumentsOf, decide, perBatch = events.length) {
  const columns = argumentsOf.map(([keyOf, make]) => {
    const groups = groupsOf(events, keyOf);
    const indexes = new Map(groups.map(([key], index) => [key, index]));
    return [groups.map(([, [event]]) => make(event)), Uint16Array.from(events, (event) => indexes.get(keyOf(event)))];
  });
  const [[first, firstAt], [second, secondAt], [third, thirdAt]] = columns;
  const expected = Uint8Array.from(events, (event) => event.expected);
  let start = 0;
  return () => {
    let wrong = 0;
    for (let at = start; at < start + perBatch; at++) {
      wrong += (decide(first[firstAt[at]], second[secondAt[at]], third[thirdAt[at]]) ? 1 : 0) ^ expected[at];
    }
    if (wrong > 0) throw new Error(`${wrong} wrong decisions`);
    start = (start + perBatch) % events.length;
    return perBatch;
  };
}

function groupsOf(rules, keyOf) {
  const groups = new Map();
  for (const rule of rules) if (!groups.get(keyOf(rule))?.push(rule)) groups.set(keyOf(rule), [rule]);
  return [...groups];
}

function requestsOf(module, events, messageOf) {
  const subject = (name) => module.subject(name, module.classNames.indexOf(name));
  const argumentsOf = [
    [({ src }) => src, ({ src }) => subject(src)],
    [({ dst }) => dst, ({ dst }) => subject(dst)],
    [({ riid, method, value }) => `${riid} ${method} ${value}`, messageOf],
  ];
  return batchOf(events, argumentsOf, (src, dst, message) => module.request(src, dst, message));
}

/** Each decision validates the message's bytes and reads the integer from them. */
export async function ours({ folder, count, order }) {
  const module = (await importGenerated(folder, "security")).createSecurityModule();
  const api = await importGenerated(folder, "Api.idl");
  return requestsOf(module, eventsOf(rulesOf(count), order), ({ method, value, riid }) =>
    api[`${method}Request`].encode({ value }, riid),
  );
}

export async function withModel({ folder }) {
  const module = (await importGenerated(folder, "security")).createSecurityModule();
  const api = await importGenerated(folder, "Api.idl");
  module.execute(module.subject("kl.core.Core", 0), module.subject("Server", module.classNames.indexOf("Server")));
  const events = Array.from({ length: 1000 }, (_, index) => {
    return {
      src: "Server",
      dst: "Server",
      method: index % 2 === 0 ? "First" : "Second",
      value: index >> 1,
      expected: true,
    };
  });
  return requestsOf(module, events, ({ method, value }) =>
    api[`${method}Request`].encode({ value, path: "/var/log/kernel.log" }),
  );
}

/** One ability for each source. Its conditions are plain functions, which is faster than its Mongo-style queries. */
export async function casl({ count, order }) {
  const { Ability } = await import("@casl/ability");
  const rules = rulesOf(count);
  const interned = (name) => Object.keys({ [name]: 0 })[0];
  const typeOf = ({ dst, endpoint }) => interned(`${dst}.${endpoint}`);
  const options = { detectSubjectType: (subject) => subject.type, conditionsMatcher: (matches) => matches };
  const abilities = new Map(
    groupsOf(rules, ({ src }) => src).map(([src, own]) => {
      const raw = own.map(({ method, limit, ...rule }) => {
        return { action: interned(method), subject: typeOf(rule), conditions: (subject) => subject.value < limit };
      });
      return [src, new Ability(raw, options)];
    }),
  );
  const argumentsOf = [
    [({ src }) => src, ({ src }) => abilities.get(src)],
    [({ method }) => method, ({ method }) => interned(method)],
    [(event) => `${typeOf(event)} ${event.value}`, (event) => ({ type: typeOf(event), value: event.value })],
  ];
  return batchOf(eventsOf(rules, order), argumentsOf, (ability, action, subject) => ability.can(action, subject));
}

/** One preparsed policy set for each source and destination. */
export async function cedar({ count }) {
  const { preparsePolicySet, statefulIsAuthorized } = await import("@cedar-policy/cedar-wasm/nodejs");
  const rules = rulesOf(count);
  const setOf = ({ src, dst }) => `${src}/${dst}`;
  for (const [id, own] of groupsOf(rules, setOf)) {
    const policies = own.map(({ src, dst, endpoint, method, limit }) => {
      return `permit(principal == Task::"${src}", action == Action::"${endpoint}.${method}", resource == Task::"${dst}") when { context.value < ${limit} };`;
    });
    if (preparsePolicySet(id, { staticPolicies: policies.join("\n") }).type !== "success")
      throw new Error("Cedar refused a policy");
  }
  const pairOf = (event) => ({
    id: setOf(event),
    principal: { type: "Task", id: event.src },
    resource: { type: "Task", id: event.dst },
  });
  const actionOf = ({ endpoint, method }) => `${endpoint}.${method}`;
  const argumentsOf = [
    [setOf, pairOf],
    [actionOf, (event) => ({ type: "Action", id: actionOf(event) })],
    [({ value }) => value, ({ value }) => ({ value })],
  ];
  const decide = ({ id, principal, resource }, action, context) => {
    const { response } = statefulIsAuthorized({
      principal,
      action,
      resource,
      context,
      preparsedPolicySetId: id,
      entities: [],
    });
    return response.decision === "allow";
  };
  // A whole pass would outlast a round.
  return batchOf(eventsOf(rules), argumentsOf, decide, 200);
}
