import { executeInterface } from "../runtime/security/event.js";
import { isBundled } from "../source/sources.js";
import { withAllUsed } from "../spec/model.js";
import type { Specs } from "../spec/specs.js";
import { Bindings } from "./bindings.js";
import { PolicyContext } from "./context.js";
import type { PolicyText } from "./includes.js";
import type { Policy, Suite } from "./ir.js";
import { checkSuite } from "./pal/suites.js";

export interface CheckedPolicy {
  /** Not to be used if any error was reported: it then lacks whatever was rejected. */
  readonly policy: Policy;
  /** For checking more test cases against the same declarations. */
  readonly context: PolicyContext;
}

export function checkPolicy(specs: Specs, text: PolicyText): CheckedPolicy {
  const context = new PolicyContext(specs, text);
  const bindings = new Bindings(context);
  const suites: Suite[] = [];
  for (const { node, from } of text.declarations) {
    if (node.kind === "binding") bindings.add(node, from);
    else if (node.kind === "suite") suites.push(checkSuite(context, node, from));
    else if (node.kind === "execute-interface" && node.name.text !== executeInterface) {
      context.typer.reporter.report("execute-interface", node.name.span, { name: node.name.text });
    }
  }
  const descriptions = withAllUsed([...context.classes.descriptions]).map(({ path }) => path);
  const policy = {
    path: text.path,
    inputs: [...text.files, ...descriptions].filter((path) => !isBundled(path)),
    classes: context.classes.all(),
    objects: context.objects.finish(),
    sections: bindings.sections,
    sites: bindings.sites,
    auditProfiles: context.audit.profiles,
    auditDefault: context.audit.default,
    suites,
    isOpen: text.isOpen,
    mayLackRules: text.hasSdkMacro || text.opaqueIncludes.length + text.unsetVariables.length > 0,
  };
  return { policy, context };
}
