import { dirname, join, relative } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import type { Policy } from "../policy/ir.js";
import { requireTestsToFit } from "../policy/pal/sizes.js";
import type { Options } from "../solution/options.js";
import { Session } from "../solution/session.js";
import { kindOf } from "../source/file-kind.js";
import { type ImportExtension, importPath, type Output } from "../emit/generated-file.js";
import { emitAuditDecoder, emitModule, policyFile } from "../emit/module/index.js";
import { generated, type GenerateResult, withDependencyFile } from "./generated.js";
import { emitTests } from "../emit/tests.js";

export interface GenerateModuleOptions extends Options {
  /** By default, `security.ts`. */
  readonly outFile?: string | undefined;
  /** Generate the PAL tests for vitest: into the named file, or with `true` into the module's own. */
  readonly tests?: string | boolean | undefined;
  /** Where to write the audit decoder. */
  readonly auditFile?: string | undefined;
  /** Where to write a Make rule. */
  readonly dependencyFile?: string | undefined;
  readonly importExtension?: ImportExtension | undefined;
  /** Expand Ginger templates, with these variables beside `variables`. By default they are not expanded. */
  readonly preprocessor?: Readonly<Record<string, string | true>> | undefined;
}

/** What `nk-psl-gen-ts` writes. */
export function generateModule(path: string, options: GenerateModuleOptions = {}): GenerateResult {
  const { session, policy } = loadPolicyFile(path, options);
  return moduleResult(session, policy, options);
}

export function moduleResult(
  session: Session,
  policy: Policy | undefined,
  options: GenerateModuleOptions,
): GenerateResult {
  return generated(session, () =>
    policy ? withDependencyFile(session, options.dependencyFile, moduleOutputs(policy, options), policy.inputs) : [],
  );
}

export function loadPolicyFile(
  path: string,
  options: GenerateModuleOptions,
  usesTests = Boolean(options.tests),
): { session: Session; policy: Policy | undefined } {
  const session = Session.start(options, {
    paths: [path],
    generating: true,
    indexing: false,
    templates: options.preprocessor ?? false,
  });
  const kind = kindOf(path);
  if (kind === "cfg") session.acceptOldNames();
  // A file with no known extension is taken for PSL.
  if (kind === undefined || kind === "psl" || kind === "cfg") {
    const { policy } = session.policies.load(path);
    if (usesTests) requireTestsToFit(policy, session.reporter);
    return { session, policy };
  }
  session.reporter.report("wrong-file-kind", pathSpan(path), { expected: "a `.psl` or `.cfg` file" });
  return { session, policy: undefined };
}

/** What the Ginger templates became. `/foo/bar/baz.psl` is named `foo!bar!baz.psl`, as the vendor's compiler has it. */
export function templateDumps({ workspace: { sources } }: Session, folder: string): Output[] {
  return sources.expansions.map(({ path, text }) => {
    const parts = sources
      .identify(path)
      .replace(/\.in$/i, "")
      .split(/[\\/:]/);
    return { path: join(folder, parts.filter(Boolean).join("!")), text };
  });
}

/** The module comes first. */
export function moduleOutputs(policy: Policy, options: GenerateModuleOptions): Output[] {
  const { outFile = "security.ts", tests = false, auditFile, importExtension = "js" } = options;
  const create = "createSecurityModule";
  const module = emitModule(policy);
  if (tests === true) emitTests(policy, module, () => create);
  const outputs = [{ path: outFile, text: module.toString() }];
  if (typeof tests === "string") {
    const file = policyFile(policy);
    const specifier = importPath(relative(dirname(tests), outFile), importExtension);
    outputs.push({ path: tests, text: emitTests(policy, file, () => file.importValue(specifier, create)).toString() });
  }
  if (auditFile !== undefined) outputs.push({ path: auditFile, text: emitAuditDecoder(policy).toString() });
  return outputs;
}
