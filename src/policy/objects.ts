import { placeOf, type Span } from "../diagnostics/span.js";
import { unknown } from "../diagnostics/suggest.js";
import { single } from "../spec/naming.js";
import type { NameNode } from "../syntax/ast.js";
import type { ExpressionNode, ObjectNode } from "../syntax/psl/ast.js";
import type { PolicyText } from "./policy-text.js";
import type { PolicyObject } from "./ir.js";
import type { Model, ModelMethod, ModelObject, ObjectParameters } from "./models/model.js";
import { attempt, giveUp, type Typer } from "./typer.js";
import type { Value } from "./values.js";
import { mayLackIncludes } from "./unset.js";

export interface DeclaredObject extends ModelObject {
  readonly name: string;
  readonly model: Model;
  readonly span: Span | undefined;
}

export interface Callee {
  readonly object: string;
  readonly name: string;
  readonly method: ModelMethod;
  /** Its object has no run-time side. */
  readonly isCompiledAway: boolean;
}

const noParameters: ObjectParameters = { type: giveUp, config: giveUp };
const basic = "nk.basic";

/** The security model objects of one policy: those that its includes provide, and those that it declares. */
export class Objects {
  readonly #typer: Typer;
  readonly #text: PolicyText;
  /** Undefined for an object whose declaration was rejected. */
  readonly #objects = new Map<string, DeclaredObject | undefined>();
  readonly #spans = new Map<string, Span>();
  #warnedOfBasic = false;

  constructor(typer: Typer, text: PolicyText) {
    this.#typer = typer;
    this.#text = text;
    for (const model of text.models) {
      const name = model.builtInObject;
      if (name === undefined || !(this.#isIncluded(model) || model.include === basic)) continue;
      this.#objects.set(name, { ...model.create(typer, noParameters), name, model, span: undefined });
    }
  }

  declare(node: ObjectNode, evaluate: (config: ExpressionNode) => Value): void {
    const { text: name, span } = node.name;
    const earlier = this.#spans.get(name);
    const builtIn = this.#objects.get(name)?.model;
    if (earlier !== undefined || (builtIn !== undefined && this.#isIncluded(builtIn))) {
      const first = earlier ? placeOf(earlier) : `\`use ${builtIn?.include ?? ""}._\``;
      this.#typer.reporter.report("duplicate-name", span, { what: "security model object", name, first });
      return;
    }
    this.#spans.set(name, span);
    const object = attempt(() => {
      const model = this.#modelOf(node.model);
      return { ...model.create(this.#typer, this.#parametersOf(node, model, evaluate)), name, model, span };
    });
    this.#objects.set(name, object);
  }

  find({ text: name, span }: NameNode): DeclaredObject {
    const object = this.#objects.get(name);
    if (object !== undefined) return object;
    if (this.#objects.has(name) || this.#text.mayBeLost(name)) giveUp();
    const provider = this.#text.models.find((model) => model.builtInObject === name);
    if (provider !== undefined)
      this.#typer.reject("missing-include", span, { name: provider.name, include: provider.include });
    return this.#typer.reject("unknown-object", span, unknown(name, this.#objects.keys()));
  }

  /** Base's methods, and `size`, need no object name. */
  callee({ text, span }: NameNode): Callee {
    const dot = text.lastIndexOf(".");
    const name = text.slice(dot + 1);
    const object = this.find({ text: dot >= 0 ? text.slice(0, dot) : name === "size" ? "struct" : "base", span });
    const method = Object.hasOwn(object.methods, name) ? object.methods[name] : undefined;
    if (method === undefined) {
      const qualified = [...this.#objects.values()].flatMap((it) =>
        Object.keys(it?.methods ?? {}).map((key) => `${it?.name ?? ""}.${key}`),
      );
      const known = [
        ...Object.keys(object.methods),
        ...(dot < 0 ? qualified.filter((it) => it.endsWith(`.${name}`)) : []),
      ];
      return this.#typer.reject("unknown-method", span, { model: object.model.name, ...unknown(name, known) });
    }
    if (object.model.include === basic) this.noteOperator(span);
    return { object: object.name, name, method, isCompiledAway: object.runtime === undefined };
  }

  /** Warns, once, that Pred, Bool, Math or Struct is used without its include. */
  noteOperator(span: Span): void {
    if (this.#warnedOfBasic || this.#text.modelIncludes.has(basic) || this.#text.mayBeLost("basic")) return;
    if (mayLackIncludes(this.#text)) return;
    this.#warnedOfBasic = true;
    this.#typer.reporter.report("missing-basic", span, {});
  }

  finish(): Map<string, PolicyObject> {
    const sound = [...this.#objects.values()].filter((object) => object !== undefined);
    return new Map(
      sound.map(({ name, model, span, runtime, initializers = [] }) => [
        name,
        { name, model: model.name, span, runtime: runtime?.(), initializers },
      ]),
    );
  }

  /** Every model's include brings Base with it. */
  #isIncluded({ name, include }: Model): boolean {
    const { modelIncludes } = this.#text;
    return name === "Base" ? modelIncludes.size > 0 : modelIncludes.has(include);
  }

  #modelOf({ text: name, span }: NameNode): Model {
    const { models } = this.#text;
    const model =
      models.find((it) => it.name === name) ??
      this.#typer.reject(
        "unknown-model",
        span,
        unknown(
          name,
          models.map((it) => it.name),
        ),
      );
    if (!this.#isIncluded(model) && !this.#text.mayBeLost(name))
      this.#typer.reporter.report("missing-include", span, { name, include: model.include });
    return model;
  }

  #parametersOf(node: ObjectNode, model: Model, evaluate: (config: ExpressionNode) => Value): ObjectParameters {
    const typer = this.#typer;
    const { typeNames = [], hasConfig = false } = model;
    for (const { kind, name } of node.parameters) {
      if (kind === "type" ? typeNames.includes(name.text) : hasConfig) continue;
      const missing = { name: name.text, suggestion: kind === "type" ? typeNames[0] : undefined };
      typer.reject("unknown-field", name.span, { what: "parameter", within: `the ${model.name} model`, ...missing });
    }
    const type = single(
      "type",
      node.parameters.filter((it) => it.kind === "type"),
      typer.reporter,
    )?.type;
    const config = single(
      "config",
      node.parameters.filter((it) => it.kind === "config"),
      typer.reporter,
    )?.value;
    const missing = (name: string): never => typer.reject("missing-field", node.name.span, { names: [name] });
    return {
      type: () => type ?? missing(`type ${typeNames[0] ?? ""}`),
      config: () => evaluate(config ?? missing("config")),
    };
  }
}
