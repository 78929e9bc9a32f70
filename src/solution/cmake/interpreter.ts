import type { Command } from "../../syntax/cmake/ast.js";
import { expandAll } from "./arguments.js";
import { commands } from "./commands/index.js";
import { isHarmless, skip } from "./commands/skipped.js";
import { evaluateCondition, malformed } from "./conditions.js";
import { Flow } from "./flow.js";
import { Functions } from "./functions.js";
import { addSubdirectory, enterFolder, include, type Runner } from "./inclusion.js";
import { cmakeLimits, LimitReached } from "./limits.js";
import { runForeach, runWhile } from "./loops.js";
import { propertyKey, type State } from "./state.js";
import { isKnown } from "./unknowns.js";

/** Evaluates the language: blocks, calls and jumps. Other commands are in `commands/`. */
export class Interpreter implements Runner {
  readonly state: State;
  readonly flow: Flow;
  readonly #functions = new Functions(this);
  readonly #isFatal: boolean;
  #depth = 0;
  /** Open in the current function or file. `return (PROPAGATE)` passes through them all. */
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
    const result = this.deeper(() => this.flow.frame("return", () => this.run(body)));
    this.#blocks = blocks;
    return result;
  }

  deeper(way: () => boolean): boolean {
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
    const called = this.#functions.call(command);
    if (called !== undefined) return called;
    const handler = commands.get(name);
    if (handler === undefined) return isHarmless(name) || this.#builtIn(name, command);
    handler(state, expandAll(state, command.args), this.flow);
    return true;
  }

  #builtIn(name: string, command: Command): boolean {
    const { state, flow } = this;
    const args = expandAll(state, command.args);
    switch (name) {
      case "foreach":
        return runForeach(this, command, args);
      case "function":
      case "macro":
        this.#functions.define(command, args);
        return true;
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
        return (args[0] !== "FATAL_ERROR" && args[0] !== "SEND_ERROR") || this.#fail();
      case "cmake_language":
        if (args[0] !== "CALL") break;
        return this.#execute({ ...command, name: args[1]?.toLowerCase() ?? "", args: command.args.slice(2) });
    }
    skip(state, command, args);
    return true;
  }

  #fail(): boolean {
    this.state.findings.stoppedAt = this.state.span;
    return !this.#isFatal;
  }

  #if(first: Command): boolean {
    let arm: Command | undefined = first;
    for (; arm !== undefined; arm = arm.otherwise) {
      const { name, args, span, body, otherwise }: Command = arm;
      this.state.span = span;
      const truth = name === "else" || evaluateCondition(this.state, args);
      if (truth === true) return this.run(body);
      if (truth === false) continue;
      if (truth === malformed && !this.#fail()) return false;
      return this.flow.branch(truth, [() => this.run(body), () => otherwise === undefined || this.#if(otherwise)]);
    }
    return true;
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
