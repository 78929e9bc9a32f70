import { named } from "./built-ins/define.js";
import { equals } from "./compare.js";
import { Evaluator } from "./evaluate.js";
import type { Library } from "./library.js";
import { runLoop } from "./loops.js";
import { defineMacro } from "./macros.js";
import { Names } from "./names.js";
import { Output } from "./output.js";
import { limits } from "../limits.js";
import { type Run, Thrown } from "./run.js";
import type { Body, Include, Statement, Template, Try } from "./syntax/ast.js";
import { callable, dictionary, entriesOf, type Piece, textOf, type Value } from "./values.js";

/** What a template prints. An exception that it does not catch is a fault. */
export function render(
  run: Run,
  library: Library,
  template: Template,
  definitions: ReadonlyMap<string, Value>,
): readonly Piece[] {
  try {
    return new Renderer(run, library, definitions).render(template);
  } catch (failure) {
    if (!(failure instanceof Thrown)) throw failure;
    return run.stop("template-error", failure.span, { problem: summaryOf(failure) });
  }
}

function summaryOf({ what, message }: Thrown): string {
  return what === "RuntimeError"
    ? `the template throws ${JSON.stringify(message.slice(0, limits.templateKey))}`
    : message;
}

/** Runs statements. */
class Renderer {
  readonly #run: Run;
  readonly #library: Library;
  readonly #evaluator: Evaluator;
  readonly #output: Output;
  /** The template that is running, then the one that it extends, and so on. */
  #lineage: readonly Template[] = [];

  constructor(run: Run, library: Library, definitions: ReadonlyMap<string, Value>) {
    this.#run = run;
    this.#library = library;
    this.#output = new Output(run);
    const evaluate = named(["src", "context"], (_, source, context) => {
      const template = library.evaluated(run, textOf(run, source));
      run.step(20);
      return { kind: "output", pieces: new Renderer(run, library, entriesOf(run, context)).render(template) };
    });
    this.#evaluator = new Evaluator(run, new Names(run, definitions, callable(evaluate)), {
      execute: (body) => this.#body(body),
      hasEffects: () => library.hasEffects,
    });
  }

  render(template: Template): readonly Piece[] {
    return this.#output.capture(() => this.#template(template));
  }

  #template(template: Template): Value {
    const outer = this.#lineage;
    const lineage = [template];
    let base = template;
    while (base.parent) {
      lineage.push((base = this.#included(base.parent)));
      this.#run.within(limits.depth, lineage.length, "the number of templates that extend each other");
    }
    this.#lineage = lineage;
    const value = this.#body(base.body);
    this.#lineage = outer;
    return value;
  }

  #included({ name, file }: Include): Template {
    const run = this.#run;
    return this.#library.included(run, run.key(textOf(run, this.#evaluator.valueOf(name))), file);
  }

  #body(body: Body): Value {
    return this.#run.nested(() => body.reduce<Value>((_, statement) => this.#statement(statement), null));
  }

  #captured(body: Body): readonly Piece[] {
    return this.#output.capture(() => this.#body(body));
  }

  /** Only `do` makes use of the value. */
  #statement(statement: Statement): Value {
    const run = this.#run;
    const evaluator = this.#evaluator;
    const { scopes } = evaluator.names;
    const { span } = statement;
    run.step();
    switch (statement.kind) {
      case "text":
        this.#output.add(statement);
        return null;
      case "break":
        run.breaks.add(span);
        if (run.asJinja(span)) this.#output.add({ text: "\n", span });
        return null;
      case "print":
        this.#output.print(evaluator.valueOf(statement.value), span);
        return null;
      case "evaluate":
        return evaluator.valueOf(statement.value, "passed");
      case "if":
        return this.#body(
          statement.branches.find(({ condition }) => !condition || evaluator.holds(condition))?.body ?? [],
        );
      case "switch": {
        const taken = run.deciding(true, () => {
          const value = evaluator.valueOf(statement.value);
          return statement.branches.find(
            ({ condition }) => !condition || equals(run, value, evaluator.valueOf(condition)),
          );
        });
        return this.#body(taken?.body ?? []);
      }
      case "for":
        return runLoop(evaluator, statement, (body) => this.#body(body));
      case "set":
        scopes.set(statement.name, evaluator.valueOf(statement.value, "passed"));
        return null;
      case "capture":
        scopes.set(statement.name, { kind: "output", pieces: scopes.within(() => this.#captured(statement.body)) });
        return null;
      case "macro":
        scopes.set(
          statement.name,
          defineMacro(evaluator, statement, () => this.#captured(statement.body)),
        );
        return null;
      case "group":
        return this.#body(statement.body);
      case "scope":
        return scopes.within(() => this.#body(statement.body));
      case "indent": {
        const by = statement.value ? run.key(textOf(run, evaluator.valueOf(statement.value))) : "  ";
        return this.#output.indented(by, () => this.#body(statement.body));
      }
      case "include":
        return this.#template(this.#included(statement));
      case "block": {
        run.at = span;
        run.step(this.#lineage.length);
        const body = this.#lineage.find(({ blocks }) => blocks.has(statement.name))?.blocks.get(statement.name);
        if (body === undefined)
          throw new Thrown(run, "UndefinedBlockError", `there is no block \`${statement.name}\` here`);
        return this.#body(body);
      }
      case "try":
        return this.#try(statement);
    }
  }

  #try({ body, catches, last }: Try): Value {
    const run = this.#run;
    const { depth, isDeciding } = run;
    const { scopes } = this.#evaluator.names;
    let value: Value;
    try {
      value = this.#body(body);
    } catch (failure) {
      if (!(failure instanceof Thrown)) throw failure;
      Object.assign(run, { depth, isDeciding });
      run.step(catches.length);
      const handler = catches.find(({ what }) => (what ?? failure.what) === failure.what);
      if (handler === undefined) {
        run.surprise(
          [`no \`catch\` takes this, so Ginger drops it and the rest of the \`try\`: ${summaryOf(failure)}`],
          failure.span,
        );
      }
      value = scopes.within(() => {
        if (handler?.name !== undefined)
          scopes.set(
            handler.name,
            dictionary(
              [
                ["what", failure.what],
                ["message", failure.message],
              ],
              true,
            ),
          );
        return this.#body(handler?.body ?? []);
      });
    }
    this.#body(last);
    return value;
  }
}
