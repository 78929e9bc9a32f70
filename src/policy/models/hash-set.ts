import type { HashSetConfig } from "../../runtime/security/models/hash-set.js";
import type { PslTypeNode } from "../../syntax/psl/ast.js";
import { type Argument, type Expression, integerLiteral } from "../expression.js";
import { withoutDuplicates } from "../../spec/naming.js";
import { integerTypeOf, plainName, withoutAlias } from "../type-names.js";
import type { Typer } from "../typer.js";
import type { Value } from "../values.js";
import { expression, type Invocation, type Model, rule, sidRule } from "./model.js";
import { elementOf, fieldOf, fieldsOf } from "./struct.js";

/** Checks a value against the entry type, and gives its scalars in the type's order. */
type Flatten = (value: Value) => Expression[];

const entryTypes = "an integer type, `Boolean`, or a tuple or dictionary of those";

function flattenerOf(typer: Typer, written: PslTypeNode): Flatten {
  const type = withoutAlias(written);
  if (type.kind === "tuple") {
    const members = type.members.map((member) => flattenerOf(typer, member));
    return (value) => {
      const length =
        value.kind === "list"
          ? value.items.length
          : value.kind === "part" && value.type.kind === "array"
            ? value.type.bound
            : -1;
      if (length !== members.length) typer.mismatch(value, `a tuple of ${members.length}`);
      const itemAt = (index: number): Value =>
        (value.kind === "list" ? value.items[index] : undefined) ??
        elementOf(typer, value, integerLiteral(BigInt(index)), value.span);
      return members.flatMap((flatten, index) => flatten(itemAt(index)));
    };
  }
  if (type.kind === "dictionary") {
    const fields = withoutDuplicates("field", type.fields, typer.reporter).map(({ name, type: inner }) => ({
      name: name.text,
      flatten: flattenerOf(typer, inner),
    }));
    const names = fields.map(({ name }) => name);
    return (value) => {
      const given = value.kind === "part" ? undefined : typer.fields(value, names);
      // With a field left out, values that differ in it would count as one entry.
      if (value.kind === "part" && (value.type.kind === "union" || fieldsOf(value)?.length !== names.length))
        typer.mismatch(value, `\`{${names.join(", ")}}\``);
      const { span } = value;
      return fields.flatMap(({ name, flatten }) =>
        flatten(given?.[name] ?? fieldOf(typer, value, { text: name, span }, span)),
      );
    };
  }
  if (plainName(type) === "Boolean") return (value) => [typer.boolean(value)];
  const integerType = integerTypeOf(typer, type, entryTypes);
  return (value) => [typer.integerOf(value, integerType)];
}

export const hashSet: Model = {
  name: "HashSet",
  include: "nk.hashmap",
  typeNames: ["Entry"],
  hasConfig: true,
  create(typer, parameters) {
    const flatten = flattenerOf(typer, parameters.type());
    const sizes = typer.fields(parameters.config(), ["set_size", "pool_size"]);
    const config: HashSetConfig = { setSize: typer.count(sizes.set_size), poolSize: typer.count(sizes.pool_size) };

    function argumentsOf({ argument }: Invocation): Argument[] {
      const { sid, entry } = typer.fields(argument, ["sid", "entry"]);
      const items = flatten(entry);
      return [typer.sid(sid), ...(items.length === 1 ? items : [{ type: "list", items } as const])];
    }

    return {
      runtime: () => ({ className: "HashSet", config }),
      initializers: ["init"],
      methods: {
        init: sidRule(typer, "init"),
        fini: sidRule(typer, "fini"),
        add: rule((use) => use.call("add", ...argumentsOf(use))),
        remove: rule((use) => use.call("remove", ...argumentsOf(use))),
        contains: expression((use) => ({
          type: "boolean",
          kind: "call",
          call: use.call("contains", ...argumentsOf(use)),
        })),
      },
    };
  },
};
