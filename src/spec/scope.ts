import type { Reporter } from "../diagnostics/reporter.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import { closest, unknown } from "../diagnostics/suggest.js";
import { isForeignType } from "../diagnostics/type-advice.js";
import { groupBy } from "../source/group-by.js";
import type { NameNode } from "../syntax/ast.js";
import { integersByName } from "./integers.js";
import { lastPart, type Package } from "./model.js";

export type PackageMember = NonNullable<ReturnType<Package["definitions"]["get"]>>;

export const builtInTypeNames: readonly string[] = [...integersByName.keys(), "Handle"];

export interface Surroundings {
  readonly imports: readonly Package[];
  /** An imported package that is opaque. */
  readonly opaqueImport: string | undefined;
  /** Whether a fault that was already reported could be why this name is missing. */
  readonly mayBeLost: (name: string) => boolean;
}

/** The names that a package sees through its imports, and what to say of a name that it does not see. */
export class ImportedScope {
  readonly #surroundings: Surroundings;
  readonly #reporter: Reporter;
  /** The direct imports, then what those import, and so on, by the names that they define. */
  #rings: Ring[] | undefined;
  /** The opaque package that some name was taken to come from. */
  needs: string | undefined;

  constructor(surroundings: Surroundings, reporter: Reporter) {
    this.#surroundings = surroundings;
    this.#reporter = reporter;
  }

  find({ text, span }: NameNode): PackageMember | undefined {
    const name = lastPart(text);
    const qualifier = text.slice(0, -name.length - 1);
    for (const ring of (this.#rings ??= ringsOf(this.#surroundings.imports))) {
      const owners = ring.ownersOf(name).filter((it) => qualifier === "" || isNamed(it.name, qualifier));
      const [owner] = owners;
      if (owner === undefined) continue;
      if (owners.length > 1)
        this.#reporter.report("ambiguous-import", span, { name, packages: owners.map((it) => it.name) });
      this.needs ??= owner.needs;
      return owner.definitions.get(name);
    }
    return undefined;
  }

  /** Reports a name that nothing declares, unless it may well come from an opaque package or a variable. */
  explainMissing(wanted: "type" | "constant", { text, span }: NameNode, localNames: Iterable<string>): void {
    const { imports, opaqueImport, mayBeLost } = this.#surroundings;
    if (mayBeLost(lastPart(text))) return;
    if (hasUnsetVariable(text)) {
      this.needs ??= text;
      return;
    }
    const known = this.#candidates(wanted, localNames);
    const opaque = opaqueImport ?? imports.find((it) => it.needs !== undefined)?.needs;
    if (opaque !== undefined && !isForeignType(text) && closest(text, known, 1) === undefined) this.needs ??= opaque;
    else {
      const fault = text.includes(".") ? this.#qualified(wanted, text) : undefined;
      this.#reporter.report(`unknown-${wanted}`, span, fault ?? unknown(text, this.#candidates(wanted, localNames)));
    }
  }

  /** Each part is compared by itself, or a long qualifier would make any two names alike. */
  #qualified(wanted: "type" | "constant", text: string): ReturnType<typeof unknown> | undefined {
    const { imports } = this.#surroundings;
    const written = text.slice(0, text.lastIndexOf("."));
    const spellings = imports.flatMap(({ name }) => [name, lastPart(name)]);
    const qualifier = spellings.includes(written) ? written : closest(written, spellings);
    if (qualifier === undefined) return undefined;
    const owners = imports.filter(({ name }) => isNamed(name, qualifier));
    const names = [...namesIn(owners, wanted)];
    const name = names.includes(lastPart(text)) ? lastPart(text) : unknown(lastPart(text), names).suggestion;
    return name === undefined ? undefined : { name: text, suggestion: `${qualifier}.${name}` };
  }

  #candidates(wanted: "type" | "constant", localNames: Iterable<string>): Iterable<string> {
    const { imports } = this.#surroundings;
    return (function* () {
      if (wanted === "type") yield* builtInTypeNames;
      yield* localNames;
      yield* namesIn(imports, wanted);
    })();
  }
}

function* namesIn(packages: readonly Package[], wanted: "type" | "constant"): Iterable<string> {
  for (const { definitions } of packages) {
    for (const { kind, name } of definitions.values())
      if ((kind === "constant") === (wanted === "constant")) yield name;
  }
}

export function isNamed(packageName: string, qualifier: string): boolean {
  return packageName === qualifier || lastPart(packageName) === qualifier;
}

/** Packages that are equally far away. */
class Ring {
  readonly #packages: readonly Package[];
  /** How many more packages may be asked one by one before an index is the cheaper way. */
  #credit: number;
  #index: Map<string, { readonly owner: Package }[]> | undefined;

  constructor(packages: readonly Package[]) {
    this.#packages = packages;
    this.#credit = packages.reduce((sum, { definitions }) => sum + definitions.size, 0);
  }

  ownersOf(name: string): Package[] {
    if ((this.#credit -= this.#packages.length) > 0) return this.#packages.filter((it) => it.definitions.has(name));
    this.#index ??= groupBy(
      this.#packages.flatMap((owner) => [...owner.definitions.keys()].map((key) => ({ key, owner }))),
      ({ key }) => key,
    );
    return this.#index.get(name)?.map(({ owner }) => owner) ?? [];
  }
}

function ringsOf(imports: readonly Package[]): Ring[] {
  const seen = new Set<Package>();
  const unseen = (packages: readonly Package[]): Package[] => packages.filter((it) => !seen.has(it) && seen.add(it));
  const rings: Package[][] = [];
  for (let ring = unseen(imports); ring.length > 0; ring = unseen(ring.flatMap((it) => it.uses))) rings.push(ring);
  return rings.map((ring) => new Ring(ring));
}
