import { placeOf } from "../../diagnostics/span.js";
import { hasUnsetVariable } from "../../diagnostics/stand-in.js";
import { SourceFile } from "../../source/source-file.js";
import { unknown } from "../../diagnostics/suggest.js";
import type { StaticMapConfig } from "../../runtime/security/models/static-map.js";
import { toHex } from "../../runtime/wire/bytes.js";
import { integers, integersByName } from "../../spec/integers.js";
import { type Argument, integer, integerLiteral } from "../expression.js";
import { integerTypeOf } from "../type-names.js";
import type { Typer } from "../typer.js";
import type { Value } from "../values.js";
import { expression, type Model, type ModelMethod, rule, sidRule } from "./model.js";

interface Key {
  readonly hex: string;
  readonly text: string;
}

function isLiteral(value: Value): boolean {
  return value.kind === "list"
    ? value.items.every(isLiteral)
    : value.kind === "scalar" && value.expression.kind === "literal";
}

/** A key is text or a list of bytes, and the two spellings of the same bytes are one key. */
function literalKey(typer: Typer, value: Value): Key {
  const bytes =
    value.kind === "list"
      ? Uint8Array.from(value.items, (item) => Number(typer.integerLiteral(item, integers.UInt8)))
      : new TextEncoder().encode(typer.textLiteral(value));
  return { hex: toHex(bytes), text: new TextDecoder().decode(bytes) };
}

export const staticMap: Model = {
  name: "StaticMap",
  include: "nk.staticmap",
  typeNames: ["Value"],
  hasConfig: true,
  create(typer, parameters) {
    const type = integerTypeOf(typer, parameters.type(), "an integer type");
    const fields = typer.fields(parameters.config(), ["keys", "pool_size"]);
    const known = new Map<string, Key & { index: number; declared: Value }>();
    const keys = typer.entries(fields.keys).map(({ key: declared, value }, index) => {
      const key = literalKey(typer, declared);
      const first = known.get(key.hex)?.declared.span;
      if (first) typer.reject("duplicate-name", declared.span, { what: "key", name: key.text, first: placeOf(first) });
      known.set(key.hex, { ...key, index, declared });
      return [key.hex, String(typer.integerLiteral(value, type))] as const;
    });
    const texts = [...known.values()].map((it) => it.text);
    const config: StaticMapConfig = { keys, wide: type.bits === 64, poolSize: typer.count(fields.pool_size) };
    const { file } = fields.keys.span;
    const mayLackKeys =
      [...known.values()].some(({ text }) => hasUnsetVariable(text)) ||
      (file instanceof SourceFile && file.mayLackLines);

    function keyOf(value: Value): Argument {
      if (!isLiteral(value)) {
        return value.kind === "list"
          ? { type: "list", items: value.items.map((it) => typer.integerOf(it, integers.UInt8)) }
          : typer.text(value);
      }
      const { hex, text } = literalKey(typer, value);
      const index = known.get(hex)?.index ?? -1;
      if (index < 0 && !mayLackKeys && !hasUnsetVariable(text))
        typer.reporter.report("unknown-key", value.span, unknown(text, texts));
      return integerLiteral(BigInt(index));
    }

    const getter = (method: string): ModelMethod =>
      expression(({ argument, call }) => {
        const { sid, key } = typer.fields(argument, ["sid", "key"]);
        return integer(
          { kind: "call", call: call(method, typer.sid(sid), keyOf(key)) },
          type,
          integersByName.get(type.name),
        );
      });

    return {
      runtime: () => ({ className: "StaticMap", typeArgument: config.wide ? "bigint" : "number", config }),
      initializers: ["init"],
      methods: {
        init: sidRule(typer, "init"),
        fini: sidRule(typer, "fini"),
        commit: sidRule(typer, "commit"),
        rollback: sidRule(typer, "rollback"),
        set: rule(({ argument, call }) => {
          const { sid, key, value } = typer.fields(argument, ["sid", "key", "value"]);
          return call("set", typer.sid(sid), keyOf(key), typer.integerOf(value, type));
        }),
        get: getter("get"),
        get_uncommitted: getter("getUncommitted"),
        get_uncommited: getter("getUncommitted"),
      },
    };
  },
};
