import { posix } from "node:path";
import type { Command } from "../../syntax/cmake/ast.js";
import { expandAll, substitute } from "./arguments.js";
import { sdkCommands } from "./commands/sdk.js";
import { skip } from "./commands/skipped.js";
import type { Runner } from "./inclusion.js";
import { propertyKey } from "./state.js";
import { isKnown } from "./unknowns.js";

interface Definition {
  readonly command: Command;
  readonly parameters: readonly string[];
  readonly file: string;
  /** The guard of each call that is running. */
  readonly calls: string[];
}

/** The project's functions and macros. Which definition a name has is a property, so that it may be unknown. */
export class Functions {
  readonly #runner: Runner;
  readonly #definitions: Definition[] = [];
  readonly #names = new Set<string>();

  constructor(runner: Runner) {
    this.#runner = runner;
  }

  define(command: Command, [given = "", ...parameters]: readonly string[]): void {
    const { state } = this.#runner;
    const name = given.toLowerCase();
    // A copy of the SDK's command, or a stand-in for builds without it, still means what the SDK's does.
    if (Object.hasOwn(sdkCommands, name)) return;
    const file = state.stored("CMAKE_CURRENT_LIST_FILE") ?? "";
    const index = this.#definitions.push({ command, parameters, file, calls: [] }) - 1;
    // The definition before it stays within reach, with an underscore in front.
    const earlier = state.properties.get(propertyKey("(command)", name));
    if (earlier !== undefined) state.journal.write(state.properties, propertyKey("(command)", `_${name}`), earlier);
    state.journal.write(state.properties, propertyKey("(command)", name), String(index));
    this.#names.add(name).add(`_${name}`);
  }

  /** Whether control comes back from the call. Undefined when the project has no such command. */
  call(command: Command): boolean | undefined {
    const { state, flow } = this.#runner;
    const indexes = this.#names.has(command.name)
      ? state.properties.get(propertyKey("(command)", command.name))
      : undefined;
    if (indexes === undefined) return undefined;
    const args = expandAll(state, command.args);
    const ways = state.unknowns.possibleItems(indexes).map((index) => () => {
      const definition = this.#definitions[Number(index)];
      const { guard } = flow;
      // Recursion that an unknown ends would never end here.
      if (definition === undefined || definition.calls.filter((it) => it !== guard).length > 1) {
        skip(state, command, args);
        return true;
      }
      definition.calls.push(guard);
      const result = this.#run(definition, args);
      definition.calls.pop();
      return result;
    });
    return isKnown(indexes) ? ways.every((way) => way()) : flow.branch(indexes, ways);
  }

  #run({ command, parameters, file }: Definition, args: readonly string[]): boolean {
    const runner = this.#runner;
    const { state } = runner;
    const body = command.body ?? [];
    const all = args.join(";");
    const values = new Map([
      ["ARGC", isKnown(all) ? String(args.length) : state.unknown(all)],
      ["ARGV", all],
      ["ARGN", args.slice(parameters.length).join(";")],
      ...args.map((text, index) => [`ARGV${index}`, text] as const),
      ...parameters.map((name, index) => [name, args[index] ?? ""] as const),
    ]);
    if (command.name === "macro") return runner.deeper(() => runner.run(substitute(state, body, values)));
    values.set("CMAKE_CURRENT_FUNCTION", command.args[0]?.text ?? "");
    values.set("CMAKE_CURRENT_FUNCTION_LIST_FILE", file).set("CMAKE_CURRENT_FUNCTION_LIST_DIR", posix.dirname(file));
    values.set("(arguments)", String(args.length));
    return state.nested(() => {
      for (const [name, value] of values) state.scope.table.set(name, value);
      return runner.runUnit(body);
    });
  }
}
