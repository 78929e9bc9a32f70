import type { Expression, ModelCall } from "../../../../policy/expression.js";
import type { HashSetConfig } from "../../../../runtime/security/models/hash-set.js";
import { linear } from "../../terms/integers.js";
import { and, compare, is, or } from "../../terms/logic.js";
import { Ranges } from "../../terms/ranges.js";
import { bit } from "../../terms/symbols.js";
import { type Bool, constant, type Int } from "../../terms/term.js";
import { hasRoomWhen, mayHaveRoom } from "./capacity.js";
import type { ModelFactory, Use } from "./model.js";
import { cellsOf, PerSid } from "./per-sid.js";

/** With more possible entries than this, a table's size is not counted. */
const maxEntries = 64;

function valuesOf(node: Expression): Ranges {
  if (node.type !== "integer") return node.kind === "literal" ? Ranges.only([Number(node.value)]) : bit;
  if (node.kind === "narrow") return valuesOf(node.operand);
  const cases = node.kind === "cond" ? [node.then, node.else] : node.kind === "pick" ? node.items : undefined;
  return Ranges.from(cases?.flatMap((it) => valuesOf(it).parts) ?? [node.range]);
}

/** Every entry that the policy can add, if those are few. */
function entriesOf(calls: readonly ModelCall[]): Int[][] | undefined {
  const all = new Map<string, bigint[]>();
  for (const { method, arguments: given } of calls) {
    const entry = given[1];
    if (method !== "add" || entry === undefined || entry.type === "constant") continue;
    const columns = (entry.type === "list" ? entry.items : [entry]).map(valuesOf);
    if (columns.reduce((count, { size }) => count * size, 1n) > maxEntries) return undefined;
    let rows: bigint[][] = [[]];
    for (const column of columns) rows = rows.flatMap((row) => [...column.values()].map((value) => [...row, value]));
    for (const row of rows) all.set(row.join(), row);
  }
  return all.size > maxEntries ? undefined : [...all.values()].map((row) => row.map((value) => constant(value)));
}

export const hashSet: ModelFactory = ({ name, config, calls }) => {
  const { setSize, poolSize } = config as HashSetConfig;
  const tables = new PerSid(name, 1, poolSize);
  const members = { ...cellsOf(`${name} holds`, 0, 1), within: tables.family };
  const entries = entriesOf(calls);
  const keysOf = (use: Use): Int[] => [use.int(0), ...use.ints(1)];

  function hasRoom(use: Use): Bool {
    if (entries === undefined || entries.length <= setSize) return entries !== undefined || mayHaveRoom(use, name);
    const size = linear(entries.map((entry) => [1n, use.store.read(members, [use.int(0), ...entry])]));
    return hasRoomWhen(use, name, compare("<", size, constant(setSize)));
  }

  return {
    pool: tables.pool,
    rules: {
      init: (use) => tables.attach(use, use.int(0), constant(1)),
      fini: (use) => (use.write(members, [use.int(0)], undefined), tables.detach(use, use.int(0))),
      add(use) {
        const fits = or(is(use.store.read(members, keysOf(use)), 1), hasRoom(use));
        use.write(members, keysOf(use), constant(1));
        return and(tables.has(use, use.int(0)), fits);
      },
      remove: (use) => (use.write(members, keysOf(use), undefined), tables.has(use, use.int(0))),
    },
    expressions: {
      contains: (use) => ({ value: use.store.read(members, keysOf(use)), isDefined: tables.has(use, use.int(0)) }),
    },
  };
};
