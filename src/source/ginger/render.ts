import type { Span } from "../../diagnostics/span.js";
import { limits } from "../limits.js";
import type { SourceFile } from "../source-file.js";
import type { Body, Loop, Statement } from "./ast.js";
import { Evaluator, innerScope } from "./evaluate.js";
import type { Run } from "./run.js";
import { entriesOf, is, itemsOf, keyOf, type Piece, type Scope, textOf, type Value } from "./values.js";

/** Gives the statements of the file that an `include` in the file `from` names. */
export type Includer = (name: string, from: SourceFile) => Body;

class Output {
  readonly pieces: Piece[] = [];
  length = 0;
}

/** Runs statements. */
export class Renderer {
  readonly #run: Run;
  readonly #include: Includer;
  readonly #evaluator: Evaluator;

  constructor(run: Run, include: Includer) {
    this.#run = run;
    this.#include = include;
    this.#evaluator = new Evaluator(run, (body, scope) => ({ kind: "output", pieces: this.render(body, scope) }));
  }

  render(body: Body, scope: Scope): readonly Piece[] {
    const output = new Output();
    this.#body(body, scope, output);
    return output.pieces;
  }

  #body(body: Body, scope: Scope, output: Output): void {
    this.#run.nested(() => {
      for (const statement of body) this.#statement(statement, scope, output);
    });
  }

  #statement(statement: Statement, scope: Scope, output: Output): void {
    const run = this.#run;
    const evaluator = this.#evaluator;
    run.step();
    switch (statement.kind) {
      case "text":
        this.#add(statement, output);
        break;
      case "print":
        this.#print(evaluator.valueOf(statement.value, scope), statement.span, output);
        break;
      case "if": {
        const taken = statement.branches.find(({ condition }) => !condition || evaluator.holds(condition, scope));
        if (taken !== undefined) this.#body(taken.body, scope, output);
        break;
      }
      case "for":
        this.#loop(statement, scope, output);
        break;
      case "set":
        scope.names.set(statement.name, evaluator.valueOf(statement.value, scope));
        break;
      case "capture":
        scope.names.set(statement.name, { kind: "output", pieces: this.render(statement.body, innerScope(scope)) });
        break;
      case "macro":
        scope.names.set(statement.name, { kind: "macro", definition: statement, scope });
        break;
      case "include": {
        const name = keyOf(run, evaluator.valueOf(statement.name, scope));
        this.#body(this.#include(name, statement.file), scope, output);
      }
    }
  }

  #print(value: Value, span: Span, output: Output): void {
    if (is(value, "output")) {
      this.#run.step(value.pieces.length);
      for (const piece of value.pieces) this.#add(piece, output);
    } else {
      this.#add({ text: textOf(this.#run, value), span }, output);
    }
  }

  #add(piece: Piece, output: Output): void {
    const length = "text" in piece ? piece.text.length : piece.span.end - piece.span.start;
    if (length === 0) return;
    this.#run.within(limits.fileSize, (output.length += length), "the size of the expanded template");
    output.pieces.push(piece);
  }

  #loop(loop: Loop, outer: Scope, output: Output): void {
    const { key, item, condition } = loop;
    const scopeOf = ([index, value]: readonly [Value, Value]): Scope => {
      const scope = innerScope(outer);
      if (key !== undefined) scope.names.set(key, index);
      scope.names.set(item, value);
      return scope;
    };
    const rounds = this.#roundsOf(loop, outer).filter(
      (it) => !condition || this.#evaluator.holds(condition, scopeOf(it)),
    );
    if (rounds.length === 0) this.#body(loop.otherwise, innerScope(outer), output);
    for (const [index, round] of rounds.entries()) {
      this.#run.at = loop.source.span;
      this.#run.step(8);
      const scope = scopeOf(round);
      if (!scope.names.has("loop")) scope.names.set("loop", loopState(index, rounds.length));
      this.#body(loop.body, scope, output);
    }
  }

  /** Refuses the two forms that Ginger and Jinja read differently, since a guess could change a grant. */
  #roundsOf({ key, source }: Loop, scope: Scope): (readonly [Value, Value])[] {
    const run = this.#run;
    const value = this.#evaluator.valueOf(source, scope);
    if (is(value, "dictionary")) {
      if (key === undefined) run.fail("a loop over a dictionary needs two variables", "write `for key, value in`");
      return [...entriesOf(run, value)];
    }
    const items = itemsOf(run, value);
    run.step(items.length);
    if (key !== undefined && items.some((it) => is(it, "list") && it.items.length === 2)) {
      run.fail("two variables could mean an index and a pair, or the pair's parts", "use one, with `[0]` and `[1]`");
    }
    return items.map((it, index) => [BigInt(index), it]);
  }
}

function loopState(index: number, length: number): Value {
  const entries = new Map<string, Value>()
    .set("index", BigInt(index + 1))
    .set("index0", BigInt(index))
    .set("revindex", BigInt(length - index))
    .set("revindex0", BigInt(length - index - 1))
    .set("first", index === 0)
    .set("last", index === length - 1)
    .set("length", BigInt(length));
  return { kind: "dictionary", entries };
}
