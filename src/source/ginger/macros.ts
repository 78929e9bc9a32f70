import type { Evaluator } from "./evaluate.js";
import type { MacroDefinition } from "./syntax/ast.js";
import { callable, dictionary, list, type Piece, type Value } from "./values.js";

/** `print` gives what the macro's body prints. */
export function defineMacro(evaluator: Evaluator, definition: MacroDefinition, print: () => readonly Piece[]): Value {
  const { scopes } = evaluator.names;
  const { name: macro, parameters, takesMore } = definition;
  const enclosing = scopes.current;
  return callable((run, args) => {
    run.step(parameters.size + 4);
    const positional = args.flatMap(({ name, value }) => (name === undefined ? [value] : []));
    const named = new Map(args.flatMap(({ name, value }) => (name === undefined ? [] : [[name, value] as const])));
    const names = new Map<string, Value>();
    const omitted = new Set<string>();
    for (const [index, parameter] of [...parameters.keys()].entries()) {
      const value = index < positional.length ? positional[index] : named.get(parameter);
      if (index >= positional.length) named.delete(parameter);
      if (value === undefined) omitted.add(parameter);
      else names.set(parameter, value);
    }
    const more = positional.slice(parameters.size);
    const [stray] = named.keys();
    if (!takesMore && (stray !== undefined || more.length > 0)) {
      const what = stray === undefined ? "the arguments" : `the argument \`${stray}\``;
      run.surprise([`Ginger ignores ${what} that \`${macro}\` does not take`]);
    }
    names.set("varargs", list(more)).set("kwargs", dictionary(named, true));
    const expand = (): Value => {
      for (const parameter of omitted) {
        const preset = parameters.get(parameter);
        if (preset !== undefined) names.set(parameter, evaluator.valueOf(preset));
      }
      return { kind: "output", pieces: print() };
    };
    return scopes.within(expand, { names, enclosing, omitted });
  });
}
