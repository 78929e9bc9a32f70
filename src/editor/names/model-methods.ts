// What an editor says of the security models' methods. A test holds this against the models themselves.

export type Role = "rule" | "expression" | "choice";

export type MethodNote = readonly [role: Role, argument: string, meaning: string];

const assertion: MethodNote = ["rule", "(condition)", "Grants if the condition is true."];
const giveBack: MethodNote = ["rule", "{sid}", "Gives the SID's table back to the pool."];
const workingValue: MethodNote = ["expression", "{sid, key}", "The key's value in the working instance."];
const receive: MethodNote = [
  "rule",
  "{source, target}",
  "Grants if data may flow from `target` to `source`: the source's level, or its `levelR`, is no higher than the target's.",
];
const send: MethodNote = [
  "rule",
  "{source, target}",
  "Grants if data may flow from `source` to `target`: the target's level is no higher than the source's.",
];

function casts(prefix: string, widths: readonly number[], meaning: string): Record<string, MethodNote> {
  return Object.fromEntries(widths.map((bits) => [prefix + String(bits), ["expression", "(x)", meaning]]));
}

export const modelMethods: Readonly<Record<string, Readonly<Record<string, MethodNote>>>> = {
  Base: {
    grant: ["rule", "()", "Grants. The event is still denied if another rule denies it."],
    deny: ["rule", "()", "Denies. Given a condition, it denies if that is true, and grants if it is false."],
    assert: assertion,
    set_level: ["rule", "(level)", "Grants, and sets the audit level."],
  },
  Pred: { empty: ["expression", "(x)", "Whether a text, list or dictionary has nothing in it."] },
  Bool: {
    all: ["expression", "[conditions]", "Whether every condition is true. All of them are evaluated."],
    any: ["expression", "[conditions]", "Whether some condition is true. All of them are evaluated."],
    cond: ["expression", "{if, then, else}", "One of two integers or Booleans. Both are evaluated."],
    assert: assertion,
  },
  Math: {
    neg: ["expression", "(x)", "A signed integer with the opposite sign."],
    abs: ["expression", "(x)", "A signed integer without its sign."],
    sum: ["expression", "[integers]", "The exact sum. It fails outside -2^63 to 2^64-1."],
    product: ["expression", "[integers]", "The exact product. It fails outside -2^63 to 2^64-1."],
    ...casts("uint", [16, 32, 64], "The same value in a wider unsigned type."),
    ...casts("sint", [16, 32, 64], "The same value in a wider signed type."),
    ...casts("signedToUInt", [8, 16, 32, 64], "A signed integer as an unsigned one. A negative value wraps."),
  },
  Struct: { size: ["expression", "(x)", "The number of elements or fields, or of the UTF-8 bytes in a text."] },
  Regex: {
    match: ["expression", "{text, pattern}", "Whether the whole text matches the pattern."],
    select: ["choice", "{text}", "Takes the first arm whose label, as a pattern, matches the whole text."],
  },
  HashSet: {
    init: ["rule", "{sid}", "Gives the SID an empty table. Denies if it has one, or the pool is used up."],
    fini: giveBack,
    add: ["rule", "{sid, entry}", "Adds the entry. Denies if the table is full without it."],
    remove: ["rule", "{sid, entry}", "Removes the entry, if it is there."],
    contains: ["expression", "{sid, entry}", "Whether the SID's table has the entry."],
  },
  StaticMap: {
    init: [
      "rule",
      "{sid}",
      "Gives the SID a table of the default values. Denies if it has one, or the pool is used up.",
    ],
    fini: giveBack,
    set: ["rule", "{sid, key, value}", "Writes to the working instance. Denies an unknown key."],
    commit: ["rule", "{sid}", "Copies the working instance to the base one."],
    rollback: ["rule", "{sid}", "Copies the base instance to the working one."],
    get: ["expression", "{sid, key}", "The key's value in the base instance."],
    get_uncommitted: workingValue,
    get_uncommited: workingValue,
  },
  Flow: {
    init: ["rule", "{sid}", "Gives the SID a machine in the initial state. Denies if it has one."],
    fini: ["rule", "{sid}", "Removes the SID's machine."],
    enter: ["rule", "{sid, state}", "Moves the machine to the state. Denies unless `transitions` has that move."],
    allow: ["rule", "{sid, states}", "Grants if the machine is in one of the states."],
    query: ["choice", "{sid}", "Takes the arm of the machine's state."],
  },
  Mic: {
    execute: ["rule", "{target, image, level, levelR}", "Gives a subject its level, and the lowest that it may read."],
    create: [
      "rule",
      "{source, target, container, driver, level}",
      "Gives a resource a level no higher than those of the source, the driver and the container.",
    ],
    upgrade: [
      "rule",
      "{source, target, container, driver, level}",
      "Raises a level, to one no higher than those of the source, the driver and the container.",
    ],
    delete: [
      "rule",
      "{source, target, container, driver}",
      "Takes a resource's level away, if it is no higher than those of the source and the driver.",
    ],
    call: receive,
    read: receive,
    invoke: send,
    write: send,
    query_level: ["choice", "{source}", "Takes the arm of the source's integrity level."],
  },
};

/** What only the conditions of goals have. */
export const goalMethods: typeof modelMethods = {
  Flow: { is: ["expression", "{sid, state}", "Whether the SID has a machine, and it is in the state."] },
};

/** The keys of a dictionary that is written as `{a, b}`. */
export function keysOf(argument: string): string[] {
  return argument.startsWith("{") ? (argument.match(/\w+/g) ?? []) : [];
}
