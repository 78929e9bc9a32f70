import { posix } from "node:path";
import type { Command } from "../../syntax/cmake/ast.js";
import { expandAll, substitute } from "./arguments.js";
import { commands } from "./commands/index.js";
import { isHarmless, skip } from "./commands/skipped.js";
import { evaluateCondition } from "./conditions.js";
import { Flow } from "./flow.js";
import { addSubdirectory, enterFolder, include, type Runner } from "./inclusion.js";
import { cmakeLimits, LimitReached } from "./limits.js";
import { runForeach, runWhile } from "./loops.js";
import { propertyKey, type State } from "./state.js";
import { isKnown } from "./unknowns.js";

interface Definition {
  readonly command: Command;
  readonly parameters: readonly string[];
  readonly file: string;
  /** The guard of each call that is running. */
  readonly calls: string[];
}

/** Evaluates the language: blocks, calls and jumps. Other commands are in `commands/`. */
export class Interpreter implements Runner {
  readonly state: State;
  readonly flow: Flow;
  readonly #definitions: Definition[] = [];
  readonly #defined = new Set<string>();
  readonly #isFatal: boolean;
  #depth = 0;
  /** What `return (PROPAGATE)` does: it passes through blocks, to the caller. */
  #blocks = 0;

  constructor(state: State, { ignoresErrors = false } = {}) {
    this.state = state;
    this.flow = new Flow(state);
    this.#isFatal = !ignoresErrors;
  }

  /** False when CMake would stop with an error. */
  runProject(folder: string): boolean {
    return enterFolder(this, folder, undefined);
  }

  run(body: readonly Command[] = []): boolean {
    for (const command of body) if (!this.#execute(command)) return false;
    return true;
  }

  runUnit(body: readonly Command[]): boolean {
    const blocks = this.#blocks;
    this.#blocks = 0;
    const result = this.#deeper(() => this.flow.frame("return", () => this.run(body)));
    this.#blocks = blocks;
    return result;
  }

  #deeper(way: () => boolean): boolean {
    if (++this.#depth > cmakeLimits.depth) throw new LimitReached("the depth of calls", cmakeLimits.depth);
    const result = way();
    this.#depth--;
    return result;
  }

  #execute(command: Command): boolean {
    const { state } = this;
    const { name } = command;
    state.context.budget.step();
    state.span = command.span;
    if (name === "if") return this.#if(command);
    if (name === "while") return runWhile(this, command);
    if (this.#defined.has(name)) {
      const known = state.properties.get(propertyKey("(command)", name));
      if (known !== undefined) return this.#callAny(known, command);
    }
    return isHarmless(name) || this.#builtIn(name, command);
  }

  #builtIn(name: string, command: Command): boolean {
    const { state, flow } = this;
    const args = expandAll(state, command.args);
    switch (name) {
      case "foreach":
        return runForeach(this, command, args);
      case "function":
      case "macro":
        return this.#define(command, args);
      case "block":
        return this.#block(command, args);
      case "return":
        for (const it of args.slice(1)) this.#propagate(it, this.#blocks + 1);
        return flow.leave(name);
      case "break":
      case "continue":
        return flow.leave(name);
      case "include":
        return include(this, args);
      case "include_guard":
        return this.#includeGuard(args[0]);
      case "add_subdirectory":
        return addSubdirectory(this, args);
      case "message":
        if (args[0] !== "FATAL_ERROR" && args[0] !== "SEND_ERROR") return true;
        state.findings.stoppedAt = command.span;
        return !this.#isFatal;
      case "cmake_language":
        if (args[0] !== "CALL") break;
        return this.#execute({ ...command, name: args[1]?.toLowerCase() ?? "", args: command.args.slice(2) });
    }
    const handler = commands.get(name);
    if (handler === undefined) skip(state, command, args);
    else handler(state, args, flow);
    return true;
  }

  #if(first: Command): boolean {
    let arm: Command | undefined = first;
    for (; arm !== undefined; arm = arm.otherwise) {
      const { name, args, span, body, otherwise }: Command = arm;
      this.state.span = span;
      const truth = name === "else" || evaluateCondition(this.state, args);
      if (truth === true) return this.run(body);
      if (truth === false) continue;
      return this.flow.branch(truth, [() => this.run(body), () => otherwise === undefined || this.#if(otherwise)]);
    }
    return true;
  }

  #define(command: Command, [name = "", ...parameters]: readonly string[]): boolean {
    const { state } = this;
    const file = state.stored("CMAKE_CURRENT_LIST_FILE") ?? "";
    const index = this.#definitions.push({ command, parameters, file, calls: [] }) - 1;
    const lower = name.toLowerCase();
    // The definition before it stays within reach, with an underscore in front.
    const earlier = state.properties.get(propertyKey("(command)", lower));
    if (earlier !== undefined) state.journal.write(state.properties, propertyKey("(command)", `_${lower}`), earlier);
    state.journal.write(state.properties, propertyKey("(command)", lower), String(index));
    this.#defined.add(lower).add(`_${lower}`);
    return true;
  }

  #callAny(indexes: string, command: Command): boolean {
    const args = expandAll(this.state, command.args);
    const ways = this.state.unknowns.possibleItems(indexes).map((index) => () => {
      const definition = this.#definitions[Number(index)];
      const { guard } = this.flow;
      // Recursion that an unknown ends would never end here.
      if (definition === undefined || definition.calls.filter((it) => it !== guard).length > 1) {
        skip(this.state, command, args);
        return true;
      }
      definition.calls.push(guard);
      const result = this.#call(definition, args);
      definition.calls.pop();
      return result;
    });
    return isKnown(indexes) ? ways.every((way) => way()) : this.flow.branch(indexes, ways);
  }

  #call({ command, parameters, file }: Definition, args: readonly string[]): boolean {
    const { state } = this;
    const body = command.body ?? [];
    const all = args.join(";");
    const values = new Map([
      ["ARGC", isKnown(all) ? String(args.length) : state.unknown(all)],
      ["ARGV", all],
      ["ARGN", args.slice(parameters.length).join(";")],
      ...args.map((text, index) => [`ARGV${index}`, text] as const),
      ...parameters.map((name, index) => [name, args[index] ?? ""] as const),
    ]);
    if (command.name === "macro") return this.#deeper(() => this.run(substitute(state, body, values)));
    values.set("CMAKE_CURRENT_FUNCTION", command.args[0]?.text ?? "");
    values.set("CMAKE_CURRENT_FUNCTION_LIST_FILE", file).set("CMAKE_CURRENT_FUNCTION_LIST_DIR", posix.dirname(file));
    return state.nested(() => {
      for (const [name, value] of values) state.scope.table.set(name, value);
      state.scope.table.set("(arguments)", args.length.toString());
      return this.runUnit(body);
    });
  }

  #block({ body }: Command, args: readonly string[]): boolean {
    if (args[0] === "SCOPE_FOR" && !args.includes("VARIABLES")) return this.run(body);
    const names = args.includes("PROPAGATE") ? args.slice(args.indexOf("PROPAGATE") + 1) : [];
    return this.state.nested(() => {
      const propagate = (): void => names.forEach((name) => this.#propagate(name, 1));
      this.#blocks++;
      const result = this.flow.finally(() => this.run(body), propagate);
      this.#blocks--;
      return result;
    });
  }

  #propagate(name: string, levels: number): void {
    const { state } = this;
    const value = state.scope.get(name);
    let scope = state.scope.parent;
    for (let i = 0; i < levels && scope !== undefined; i++, scope = scope.parent) state.set(name, value, scope);
  }

  #includeGuard(reach: string | undefined): boolean {
    const { state, flow } = this;
    const table = reach === "GLOBAL" ? state.properties : state.scope.table;
    const key = propertyKey("(included)", state.stored("CMAKE_CURRENT_LIST_FILE") ?? "");
    const seen = reach === "GLOBAL" ? table.get(key) : state.scope.get(key);
    state.journal.write(table, key, "1");
    if (seen === undefined) return true;
    return isKnown(seen) ? flow.leave("return") : flow.branch(seen, [() => flow.leave("return"), () => true]);
  }
}
