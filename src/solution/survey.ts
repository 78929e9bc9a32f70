import { dirname } from "node:path";
import { groupBy } from "../source/group-by.js";
import type { Found } from "./discover.js";
import type { Session } from "./session.js";

/** What planning knows of a project. It reads through sessions of its own, whose diagnostics are dropped. */
export class Survey {
  readonly base: Session;
  readonly inits: readonly string[];
  readonly policies: readonly Found[];
  /** Reads with the flags' values alone. */
  readonly scratch: Session;
  readonly #byIdentity: ReadonlyMap<string, Found>;
  readonly #byFolder: ReadonlyMap<string, readonly Found[]>;
  #includers: ReadonlyMap<string, readonly { readonly by: string }[]> | undefined;

  constructor(base: Session, found: readonly Found[]) {
    this.base = base;
    this.inits = found.filter(({ kind }) => kind === "yaml").map(({ path }) => path);
    this.policies = found.filter(({ kind }) => kind === "psl" || kind === "cfg");
    this.scratch = base.fork();
    this.#byIdentity = new Map(found.map((it) => [this.identify(it.path), it]));
    this.#byFolder = groupBy(this.policies, ({ path }) => this.identify(dirname(path)));
  }

  identify(path: string): string {
    return this.base.workspace.sources.identify(path);
  }

  /** The same file, spelt as discovery has it. */
  spelt(path: string): string {
    return this.#byIdentity.get(this.identify(path))?.path ?? path;
  }

  policiesBeside(path: string): readonly Found[] {
    return this.#byFolder.get(this.identify(dirname(path))) ?? [];
  }

  /** The policy files that include this one directly, in any branch. */
  includersOf(path: string): string[] {
    this.#includers ??= groupBy(
      this.policies.flatMap(({ path: by }) =>
        this.scratch.policies.includedBy(by).map((part) => ({ by, part: this.identify(part) })),
      ),
      ({ part }) => part,
    );
    return (this.#includers.get(this.identify(path)) ?? []).map(({ by }) => by);
  }

  /** The file itself holds PAL tests. */
  hasTests(path: string): boolean {
    return this.scratch.policies.textOf(path).declarations.some(({ node, from }) => {
      return node.kind === "suite" && from === path;
    });
  }

  /** The policy files that no other includes, and of a ring of files the first. `reached` are parts of other policies. */
  topLevel(reached: ReadonlySet<string>): string[] {
    const files = this.policies.map(({ path }) => path).filter((path) => !reached.has(this.identify(path)));
    const roots = files.filter((path) => this.includersOf(path).length === 0);
    const partsOf = (path: string): string[] => this.scratch.policies.textOf(path).files.map((it) => this.identify(it));
    const covered = new Set(roots.flatMap(partsOf));
    for (const path of files) {
      if (covered.has(this.identify(path))) continue;
      roots.push(path);
      for (const part of partsOf(path)) covered.add(part);
    }
    return roots;
  }
}
