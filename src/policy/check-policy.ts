import { executeInterface } from "../runtime/security/event.js";
import { SdkAssumption } from "../runtime/security/sdk-assumption.js";
import { isBundled } from "../source/sources.js";
import { withAllUsed } from "../spec/model.js";
import type { Specs } from "../spec/specs.js";
import { Bindings } from "./bindings.js";
import { PolicyContext } from "./context.js";
import type { PolicyText } from "./policy-text.js";
import type { Policy } from "./ir.js";
import { Suites } from "./pal/suites.js";
import { sdkTable } from "./sdk-table.js";

export interface CheckedPolicy {
  /** Not to be used if any error was reported: it then lacks whatever was rejected. */
  readonly policy: Policy;
  /** For checking more test cases against the same declarations. */
  readonly context: PolicyContext;
}

export function checkPolicy(specs: Specs, text: PolicyText): CheckedPolicy {
  const context = new PolicyContext(specs, text);
  const bindings = new Bindings(context);
  for (const { node, from } of text.declarations) {
    if (node.kind === "binding") bindings.add(node, from);
    else if (node.kind === "execute-interface" && node.name.text !== executeInterface) {
      context.typer.reporter.report("execute-interface", node.name.span, { name: node.name.text });
    }
  }
  const classes = context.classes.all();
  const sdk = sdkTable([...classes.values()], bindings.sections, specs.opaque);
  context.sdk = SdkAssumption.of(sdk);
  const tests = new Suites(context);
  const suites = text.declarations.flatMap(({ node, from }) => (node.kind === "suite" ? tests.check(node, from) : []));
  const descriptions = withAllUsed([...context.classes.descriptions]).map(({ path }) => path);
  const policy = {
    path: text.path,
    inputs: [...text.files, ...descriptions].filter((path) => !isBundled(path)),
    classes,
    objects: context.objects.finish(),
    sections: bindings.sections,
    sites: bindings.sites,
    sdk,
    auditProfiles: context.audit.profiles,
    auditDefault: context.audit.default,
    suites,
    oversizedTest: tests.oversized,
    isOpen: text.isOpen,
    mayLackRules: text.hasSdkMacro || text.opaqueIncludes.length + text.unsetVariables.length > 0,
  };
  return { policy, context };
}
