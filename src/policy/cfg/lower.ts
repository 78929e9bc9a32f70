import { executeInterface } from "../../runtime/security/event.js";
import type { Specs } from "../../spec/specs.js";
import type { CfgBindingNode, InstanceNode } from "../../syntax/cfg/ast.js";
import type { BindingNode, ObjectNode } from "../../syntax/psl/ast.js";
import type { PolicyText } from "../policy-text.js";
import { familyModels } from "../models/index.js";
import { Typer } from "../typer.js";
import { Calls } from "./calls.js";
import { Entities } from "./entities.js";
import type { CfgText } from "./files.js";
import { Names } from "./names.js";

const executeInterfaces = ["execute.execute", executeInterface];

/**
 * Turns a security.cfg into the declarations of PSL, with its own spans. What only this language has is checked on
 * the way; selectors, states and parameters are left to the checks that both share.
 */
export function lowerCfg(specs: Specs, path: string, text: CfgText): PolicyText {
  const { reporter } = specs.workspace;
  const errors = reporter.errorReports;
  const typer = new Typer(reporter);
  const names = new Names(typer, text);
  const entities = new Entities(specs, path);
  const lowerBinding = (node: CfgBindingNode): BindingNode => {
    const selectors = node.selectors.map(({ key, value }) => {
      return { key, value: key.text === "src" || key.text === "dst" ? entities.name(value) : value };
    });
    const body = new Calls(typer, names, node).lower(node.policies);
    return { kind: "binding", event: node.event, selectors, body, span: node.span };
  };

  const bindings: PolicyText["declarations"][number][] = [];
  for (const { node, from } of text.declarations) {
    if (node.kind === "binding") bindings.push({ node: lowerBinding(node), from });
    else if (node.kind === "entity") entities.name(node.name);
    else if (node.kind === "execute-interface" && !executeInterfaces.includes(node.name.text)) {
      reporter.report("cfg-execute-interface", node.name.span, { name: node.name.text });
    }
  }
  if (!text.declarations.some(({ node }) => node.kind === "entity")) entities.addNearby();

  const declared = [...entities.declarations, ...names.machines.map(lowerInstance)];
  const hasSdkMacro = text.trees.some(({ file }) => file.hasSdkMacro);
  return {
    path,
    declarations: [...declared.map((node) => ({ node, from: path })), ...bindings],
    files: text.trees.map(({ file }) => file.path),
    models: familyModels,
    modelIncludes: new Set(["nk.basic", ...familyModels.map(({ include }) => include)]),
    opaqueIncludes: [],
    hasSdkMacro,
    isOpen: hasSdkMacro,
    unsetVariables: text.trees.flatMap(({ file }) => file.traits.unsetVariables ?? []),
    isDamaged: text.isDamaged || reporter.errorReports > errors,
    mayBeLost: text.mayBeLost,
  };
}

function lowerInstance({ name, family, configuration: value }: InstanceNode): ObjectNode {
  return { kind: "object", name, model: family, parameters: value ? [{ kind: "config", name, value }] : [] };
}
