import type { Severity } from "../diagnostics/diagnostic.js";
import { Reporter } from "../diagnostics/reporter.js";
import type { NameNode, SyntaxTree } from "../syntax/ast.js";
import type { IdlDeclaration } from "../syntax/idl/ast.js";
import { checkPackage, type Link } from "./check-package.js";
import type { Package } from "./model.js";

/** Passes reports on, and knows whether there was one, even one that is waived. */
class Witness extends Reporter {
  hasReported = false;
  readonly #to: Reporter;

  constructor(to: Reporter) {
    super();
    this.#to = to;
  }

  override get errorReports(): number {
    return this.#to.errorReports;
  }

  override report: Reporter["report"] = (...args) => {
    this.hasReported = true;
    this.#to.report(...args);
  };
}

interface Clean {
  readonly checked: Package;
  readonly imports: ReadonlyMap<NameNode, ReturnType<Link<Package>>>;
}

const clean = new WeakMap<SyntaxTree<IdlDeclaration>, Clean>();

/**
 * As `checkPackage`. A package of which there was nothing to say depends on its tree and its imports alone, so it serves
 * every solution, and every check in an editor, in which those are the same.
 */
export function checkOrReusePackage(
  tree: SyntaxTree<IdlDeclaration>,
  link: Link<Package>,
  reporter: Reporter,
  disorder: Severity,
): Package {
  const earlier = clean.get(tree);
  const errors = reporter.errorReports;
  const isSame = earlier && [...earlier.imports].every(([name, found]) => link(name) === found);
  if (isSame && reporter.errorReports === errors) return earlier.checked;
  const witness = new Witness(reporter);
  const imports = new Map<NameNode, ReturnType<Link<Package>>>();
  const checked = checkPackage(tree, (name) => imports.set(name, link(name)).get(name), witness, disorder);
  if (!witness.hasReported && !checked.faulty) clean.set(tree, { checked, imports });
  return checked;
}
