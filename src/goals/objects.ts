import { unknown } from "../diagnostics/suggest.js";
import type { CheckedPolicy } from "../policy/check-policy.js";
import { integerLiteral } from "../policy/expression.js";
import { models } from "../policy/models/index.js";
import { expression, type ModelMethod } from "../policy/models/model.js";
import { type DeclaredObject, Objects } from "../policy/objects.js";
import type { Typer } from "../policy/typer.js";
import type { FlowConfig } from "../runtime/security/models/flow.js";
import type { NameNode } from "../syntax/ast.js";

const builtIn = models.flatMap(({ builtInObject }) => builtInObject ?? []);

/** `is {sid, state}`. A machine that belongs to no process takes no `sid`. */
function isMethod(typer: Typer, config: FlowConfig, isShared: boolean): ModelMethod {
  const states = new Map(config.states.map((state, index) => [state, index]));
  return expression(({ argument, call }) => {
    const { sid, state } = typer.fields(argument, isShared ? ["state"] : ["sid", "state"]);
    const index = integerLiteral(BigInt(typer.oneOf(state, "state", states)));
    return { type: "boolean", kind: "call", call: isShared ? call("is", index) : call("is", typer.sid(sid), index) };
  });
}

/**
 * What a condition can call: the policy's objects, and the built-in ones whatever it includes. Those are made anew, so
 * that a goal's patterns do not get into the policy's module.
 */
export class GoalObjects extends Objects {
  readonly #checked: CheckedPolicy;

  constructor(checked: CheckedPolicy) {
    const { typer, text } = checked.context;
    super(typer, { ...text, models, modelIncludes: new Set(models.map(({ include }) => include)) });
    this.#checked = checked;
  }

  override find(name: NameNode): DeclaredObject {
    const { policy, context } = this.#checked;
    const declared = policy.objects.get(name.text);
    if (declared?.span === undefined) {
      if (builtIn.includes(name.text)) return { ...super.find(name), name: ownName(name.text) };
      return context.typer.reject(
        "unknown-object",
        name.span,
        unknown(name.text, [...policy.objects.keys(), ...builtIn]),
      );
    }
    const { className, config } = declared.runtime ?? {};
    if (className === "Regex") return { ...super.find({ ...name, text: "re" }), name: ownName("re") };
    const object = context.objects.find(name);
    if (className !== "Flow" && className !== "SharedFlow") return object;
    const is = isMethod(context.typer, config as FlowConfig, className === "SharedFlow");
    return { ...object, methods: { ...object.methods, is } };
  }

  override finish(): ReturnType<Objects["finish"]> {
    return new Map([...super.finish()].map(([name, object]) => [ownName(name), object]));
  }
}

/** A policy may give a built-in object's name to another object. */
function ownName(name: string): string {
  return `goal ${name}`;
}
