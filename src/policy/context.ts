import { unknown } from "../diagnostics/suggest.js";
import { SdkAssumption } from "../runtime/security/sdk-assumption.js";
import type { Specs } from "../spec/specs.js";
import type { NameNode } from "../syntax/ast.js";
import type { PslDeclaration, SelectorNode, StatementNode } from "../syntax/psl/ast.js";
import { Audit } from "./audit.js";
import { Classes } from "./classes.js";
import { Components } from "./components.js";
import { Expressions } from "./check-expression.js";
import type { PolicyText } from "./policy-text.js";
import type { ProcessClass } from "./ir.js";
import { Objects } from "./objects.js";
import { Targets } from "./targets.js";
import { giveUp, Typer } from "./typer.js";

/** All that a policy declares. It is gathered before any binding is checked, so declarations may come in any order. */
export class PolicyContext {
  readonly text: PolicyText;
  readonly typer: Typer;
  readonly classes: Classes;
  readonly components: Components;
  readonly targets: Targets;
  readonly objects: Objects;
  readonly audit: Audit;
  /** Test cases need it. It depends on the bindings, and is set once those are checked. */
  sdk = SdkAssumption.of(undefined);

  constructor(specs: Specs, text: PolicyText) {
    this.text = text;
    this.typer = new Typer(specs.workspace.reporter);
    this.classes = new Classes(specs, text);
    const mayLackClasses = text.isOpen || text.unsetVariables.length > 0;
    for (const { node, from } of mayLackClasses ? text.declarations : []) {
      visitSelectors(
        node,
        ({ key, value }) => (key.text === "src" || key.text === "dst") && this.classes.admit(value, from),
      );
    }
    this.components = new Components(this.classes, this.typer.reporter);
    this.targets = new Targets(this.typer, specs, this.classes, this.components);
    this.objects = new Objects(this.typer, text);
    const constants = new Expressions(this.typer, this.objects);
    for (const { node } of text.declarations) {
      if (node.kind === "object") this.objects.declare(node, (config) => constants.valueOf(config));
    }
    this.audit = new Audit(this.typer, text, this.objects, constants);
  }

  classNamed({ text: name, span }: NameNode): ProcessClass {
    const { declared } = this.classes;
    return (
      declared.get(name) ??
      (this.text.mayBeLost(name) ? giveUp() : this.typer.reject("unknown-class", span, unknown(name, declared.keys())))
    );
  }
}

function visitSelectors(node: PslDeclaration | StatementNode, visit: (selector: SelectorNode) => unknown): void {
  if (node.kind === "suite") {
    for (const { cases } of node.parts) for (const { selectors } of cases) selectors.forEach(visit);
  } else if (node.kind === "binding" || node.kind === "match") {
    node.selectors.forEach(visit);
    for (const statement of node.body) visitSelectors(statement, visit);
  }
}
