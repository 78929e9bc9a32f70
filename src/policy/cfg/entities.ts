import { dirname } from "node:path";
import { pathSpan } from "../../diagnostics/span.js";
import { kernelClass } from "../../runtime/security/event.js";
import { declaredName, kindOf } from "../../source/file-kind.js";
import { isSdkName } from "../../spec/opaque.js";
import type { Specs } from "../../spec/specs.js";
import type { NameNode } from "../../syntax/ast.js";
import type { ClassNode } from "../../syntax/psl/ast.js";

/**
 * The process classes of a security.cfg, which need not declare them. Each must still have an EDL file or be given
 * as external: a misspelt name that matched nothing would switch off the denials bound to it.
 */
export class Entities {
  readonly #specs: Specs;
  readonly #path: string;
  readonly #classes = new Map<string, NameNode>();
  /** The names of the classes that have a description, under their spelling in lower case. */
  readonly #spellings = new Map<string, Set<string>>();

  constructor(specs: Specs, path: string) {
    this.#specs = specs;
    this.#path = path;
    for (const name of specs.opaque.knownNames({ kind: "edl", name: "", from: path, span: pathSpan(path) })) {
      const key = name.toLowerCase();
      this.#spellings.set(key, (this.#spellings.get(key) ?? new Set<string>()).add(name));
    }
    if (!this.#spellings.has("core")) this.#spellings.set("core", new Set([kernelClass]));
  }

  get declarations(): ClassNode[] {
    return [...this.#classes.values()].map((name) => ({ kind: "class", name, link: name, renames: false }));
  }

  /** Declares the class that a name means. One in lower case may stand for the only class spelt so but for capitals. */
  name(written: NameNode): NameNode {
    const [only, another] = this.#spellings.get(written.text) ?? [];
    const isRespelt = only !== undefined && another === undefined && !this.#specs.opaque.isExternal(written.text);
    const name = isRespelt ? { ...written, text: only } : written;
    if (!this.#classes.has(name.text)) this.#classes.set(name.text, name);
    return name;
  }

  /** Declares the user's classes under the policy's folder and the include folders, which no selector need name. */
  addNearby(): void {
    const { finder, sources, settings } = this.#specs.workspace;
    for (const folder of [dirname(this.#path), ...settings.includeDirs]) {
      for (const path of finder.list(folder).files.filter((file) => kindOf(file) === "edl")) {
        const text = declaredName(sources.peek(path) ?? "", "edl") ?? "";
        if (!/^[\w.]+$/.test(text) || isSdkName(text) || this.#classes.has(text)) continue;
        this.#classes.set(text, { text, span: pathSpan(path) });
      }
    }
  }
}
