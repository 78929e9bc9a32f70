import type { StaticMapConfig } from "../../../../runtime/security/models/static-map.js";
import { fromHex } from "../../../../runtime/wire/bytes.js";
import { exactRange } from "../../../../spec/integers.js";
import { literalAutomaton } from "../../solver/automata.js";
import { select } from "../../terms/integers.js";
import { and, is, join } from "../../terms/logic.js";
import { type Bool, constant, type Family, type Int } from "../../terms/term.js";
import { literalAt, type ModelFactory, type Use } from "./model.js";
import { cellsOf, PerSid } from "./per-sid.js";

type Instance = "base" | "working";

export const staticMap: ModelFactory = ({ name, config }) => {
  // The configuration does not give the values' type, and `set` is checked against it where it is called.
  const { min, max } = exactRange;
  const { keys: declared, poolSize } = config as StaticMapConfig;
  const tables = new PerSid(name, 1, poolSize);
  // A SID without a table holds the default values, so that `init` has nothing to write.
  const keys = declared.map(([hex, initial]) => {
    const bytes = fromHex(hex);
    const cells = (instance: Instance): Family => ({
      ...cellsOf(`${name} ${instance} ${hex}`, min, max),
      initial: BigInt(initial),
      within: tables.family,
    });
    return { bytes, automaton: literalAutomaton(bytes), base: cells("base"), working: cells("working") };
  });

  /** When the call names each key. */
  function named(use: Use): Bool[] {
    if (use.typeOf(1) === "text") return keys.map(({ automaton }) => use.matches(1, automaton));
    if (use.typeOf(1) !== "list") return keys.map((_, index) => index === literalAt(use, 1));
    const items = use.ints(1);
    const spells = (bytes: Uint8Array): Bool[] => items.map((item, at) => is(item, bytes[at] ?? -1));
    return keys.map(({ bytes }) => bytes.length === items.length && join("and", spells(bytes)));
  }

  const copy =
    (from: Instance, to: Instance) =>
    (use: Use): Bool => {
      const sid = [use.int(0)];
      for (const key of keys) use.write(key[to], sid, use.store.read(key[from], sid));
      return tables.has(use, use.int(0));
    };

  const get =
    (instance: Instance) =>
    (use: Use): { value: Int; isDefined: Bool } => {
      const isNamed = named(use);
      let value: Int | undefined;
      for (const [index, key] of keys.entries()) {
        const when = isNamed[index] ?? false;
        if (when === false) continue;
        const held = use.store.read(key[instance], [use.int(0)]);
        value = select(when, held, value ?? held);
      }
      return { value: value ?? constant(0), isDefined: and(tables.has(use, use.int(0)), join("or", isNamed)) };
    };

  return {
    pool: tables.pool,
    rules: {
      init: (use) => tables.attach(use, use.int(0), constant(1)),
      fini(use) {
        for (const key of keys) for (const cells of [key.base, key.working]) use.write(cells, [use.int(0)], undefined);
        return tables.detach(use, use.int(0));
      },
      set(use) {
        const isNamed = named(use);
        keys.forEach(({ working }, index) => use.write(working, [use.int(0)], use.int(2), isNamed[index]));
        return and(tables.has(use, use.int(0)), join("or", isNamed));
      },
      commit: copy("working", "base"),
      rollback: copy("base", "working"),
    },
    expressions: { get: get("base"), getUncommitted: get("working") },
  };
};
