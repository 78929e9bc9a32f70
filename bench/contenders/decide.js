import { importGenerated } from "../support/workspace.js";
import { eventsOf, rulesOf } from "../work/rules.js";

function batchOf(inputs, decide) {
  return () => {
    let wrong = 0;
    for (const input of inputs) wrong += decide(input) ^ input.expected;
    if (wrong > 0) throw new Error(`${wrong} wrong decisions`);
    return inputs.length;
  };
}

function groupsOf(rules, keyOf) {
  const groups = new Map();
  for (const rule of rules) if (!groups.get(keyOf(rule))?.push(rule)) groups.set(keyOf(rule), [rule]);
  return [...groups];
}

/** Each decision validates the message's bytes and reads the integer from them. */
export async function ours({ folder, count }) {
  const module = (await importGenerated(folder, "security")).createSecurityModule();
  const api = await importGenerated(folder, "Api.idl");
  const subjects = new Map(module.classNames.map((name, sid) => [name, module.subject(name, sid)]));
  const inputs = eventsOf(rulesOf(count)).map(({ src, dst, riid, method, value, expected }) => {
    return {
      src: subjects.get(src),
      dst: subjects.get(dst),
      message: api[`${method}Request`].encode({ value }, riid),
      expected,
    };
  });
  return batchOf(inputs, ({ src, dst, message }) => module.request(src, dst, message));
}

/** One ability for each source, found beforehand, and subjects that are built beforehand and carry their type. */
export async function casl({ count }) {
  const { createMongoAbility } = await import("@casl/ability");
  const rules = rulesOf(count);
  const names = new Map(rules.map(({ dst, endpoint }) => [dst + endpoint, `${dst}.${endpoint}`]));
  const typeOf = ({ dst, endpoint }) => names.get(dst + endpoint);
  const options = { detectSubjectType: (subject) => subject.type };
  const abilities = new Map(
    groupsOf(rules, ({ src }) => src).map(([src, own]) => {
      const raw = own.map((rule) => ({
        action: rule.method,
        subject: typeOf(rule),
        conditions: { value: { $lt: rule.limit } },
      }));
      return [src, createMongoAbility(raw, options)];
    }),
  );
  const inputs = eventsOf(rules).map((event) => {
    return {
      ability: abilities.get(event.src),
      action: event.method,
      subject: { type: typeOf(event), value: event.value },
      expected: event.expected,
    };
  });
  return batchOf(inputs, ({ ability, action, subject }) => ability.can(action, subject));
}

/** One preparsed policy set for each source and destination, and calls that are built beforehand. */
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
  const inputs = eventsOf(rules).map((event) => ({
    expected: event.expected,
    call: {
      principal: { type: "Task", id: event.src },
      action: { type: "Action", id: `${event.endpoint}.${event.method}` },
      resource: { type: "Task", id: event.dst },
      context: { value: event.value },
      preparsedPolicySetId: setOf(event),
      entities: [],
    },
  }));
  // A whole pass would outlast a round, so each batch takes the next slice.
  let next = 0;
  const decide = ({ call }) => statefulIsAuthorized(call).response.decision === "allow";
  return () => batchOf(inputs.slice(next, (next = (next + 200) % inputs.length) || undefined), decide)();
}

export async function withModel({ folder }) {
  const module = (await importGenerated(folder, "security")).createSecurityModule();
  const { FirstRequest, SecondRequest } = await importGenerated(folder, "Api.idl");
  const server = module.subject("Server", 2);
  module.execute(module.subject("kl.core.Core", 1), server);
  const inputs = Array.from({ length: 1000 }, (_, index) => ({
    message: (index % 2 === 0 ? FirstRequest : SecondRequest).encode({
      value: index >> 1,
      path: "/var/log/kernel.log",
    }),
    expected: true,
  }));
  return batchOf(inputs, ({ message }) => module.request(server, server, message));
}
