import { integers } from "../../spec/integers.js";
import { booleanLiteral, not } from "../expression.js";
import { check, type Model, rule } from "./model.js";

export const base: Model = {
  name: "Base",
  include: "nk.base",
  builtInObject: "base",
  create: (typer) => ({
    runtime: () => ({ className: "Base" }),
    methods: {
      grant: check((argument) => {
        if (argument.kind !== "unit") typer.mismatch(argument, "`()`", "to grant on a condition, use `assert`");
        return booleanLiteral(true);
      }),
      deny: check((argument) => (argument.kind === "unit" ? booleanLiteral(false) : not(typer.boolean(argument)))),
      assert: check((argument) => typer.boolean(argument)),
      set_level: rule(({ argument, call }) => call("setLevel", typer.integerOf(argument, integers.UInt8))),
    },
  }),
};
