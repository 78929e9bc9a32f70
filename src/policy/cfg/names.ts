import { placeOf } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import { limits } from "../../source/limits.js";
import { withoutDuplicates } from "../../spec/naming.js";
import type { NameNode } from "../../syntax/ast.js";
import type { AliasNode, ConfigurationNode, ConfiguredNode, InstanceNode } from "../../syntax/cfg/ast.js";
import { attempt, giveUp, type Typer } from "../typer.js";
import { baseFamily, families, type Family, type Signature, unsupportedFamilies } from "./families.js";
import type { CfgText } from "./files.js";

/** A family's policy, with the configuration that its aliases have given it. */
export interface Resolved {
  readonly instance: string;
  readonly family: Family;
  readonly policy: string;
  readonly signature: Signature;
  readonly configuration: ConfigurationNode | undefined;
}

/** The family instances and aliases of a policy. All are visible everywhere in it. */
export class Names {
  /** The sound instances that have a state. */
  readonly machines: InstanceNode[] = [];
  readonly #typer: Typer;
  readonly #text: CfgText;
  // In these two, a name whose declaration was rejected has the value undefined.
  readonly #instances = new Map<string, Family | undefined>();
  readonly #resolved = new Map<string, Resolved | undefined>();
  readonly #aliases: ReadonlyMap<string, AliasNode>;
  readonly #open = new Set<string>();
  readonly #refusedFamilies = new Set<string>();

  constructor(typer: Typer, text: CfgText) {
    this.#typer = typer;
    this.#text = text;
    const nodes = text.declarations.map(({ node }) => node);
    const instances = nodes.filter((node) => node.kind === "instance");
    for (const node of withoutDuplicates("family instance", instances, typer.reporter)) {
      const family = attempt(() => this.#familyOf(node));
      this.#instances.set(node.name.text, family);
      if (family?.isMachine) this.machines.push(node);
    }
    const written = nodes.filter((node) => node.kind === "alias");
    const aliases = withoutDuplicates("alias", written, typer.reporter);
    this.#aliases = new Map(aliases.map((node) => [node.name.text, node]));
    for (const { name } of aliases) {
      if (baseFamily.policies.has(name.text)) this.#reportBuiltIn("alias", name);
      else attempt(() => this.#alias(name));
    }
  }

  resolve({ target, configuration }: ConfiguredNode): Resolved {
    const parent = target.text.includes(".") ? this.#policy(target) : this.#alias(target);
    return { ...parent, configuration: this.#merge(parent.configuration, configuration) };
  }

  #familyOf({ name: instance, family: { text: name, span }, configuration }: InstanceNode): Family {
    const typer = this.#typer;
    if (unsupportedFamilies.has(name)) {
      return this.#text.families.has(name) ? giveUp() : typer.reject("unsupported-family", span, { name });
    }
    const family =
      families.get(name) ??
      typer.reject("cfg-unknown-name", span, { what: "family", ...unknown(name, families.keys()) });
    this.#requireInclude(family, { text: name, span });
    if (family.isMachine !== (configuration !== undefined)) {
      const need = family.isMachine
        ? "needs a configuration: `{states, initial, transitions}`"
        : "takes no configuration";
      typer.reject("policy-misuse", configuration?.span ?? span, { problem: `the \`${name}\` family ${need}` });
    }
    if (!family.isMachine || instance.text !== baseFamily.name) return family;
    this.#reportBuiltIn("family instance", instance);
    return giveUp();
  }

  #reportBuiltIn(what: string, { text: name, span }: NameNode): void {
    this.#typer.reporter.report("duplicate-name", span, { what, name, first: "<kss/server/base.cfg>" });
  }

  /** Every family's file brings `base` with it. A missing one is reported once. */
  #requireInclude(family: Family, { span }: NameNode): void {
    const { families: included, isDamaged } = this.#text;
    const { name } = family;
    if (isDamaged || (family === baseFamily ? included.size + this.#refusedFamilies.size > 0 : included.has(name)))
      return;
    if (!this.#refusedFamilies.has(name)) this.#typer.reporter.report("family-not-included", span, { name });
    this.#refusedFamilies.add(name);
  }

  #policy({ text, span }: NameNode): Resolved {
    const dot = text.lastIndexOf(".");
    const [instance, policy] = [text.slice(0, dot), text.slice(dot + 1)];
    const family = this.#instances.get(instance);
    if (family === undefined) {
      if (this.#instances.has(instance)) giveUp();
      return this.#unknown("family instance", { text: instance, span }, this.#instances.keys());
    }
    const signature = family.policies.get(policy);
    if (signature !== undefined) return { instance, family, policy, signature, configuration: undefined };
    const what = `\`${family.name}\` policy`;
    return this.#typer.reject("cfg-unknown-name", span, { what, ...unknown(policy, family.policies.keys()) });
  }

  #alias(use: NameNode): Resolved {
    const { text: name, span } = use;
    const signature = baseFamily.policies.get(name);
    if (signature !== undefined) {
      this.#requireInclude(baseFamily, use);
      return { instance: baseFamily.name, family: baseFamily, policy: name, signature, configuration: undefined };
    }
    if (!this.#resolved.has(name)) {
      const node = this.#aliases.get(name) ?? this.#unknown("policy", use, this.#knownAliases());
      if (this.#open.has(name)) this.#typer.reject("alias-cycle", span, { name });
      if (this.#open.size >= limits.depth) {
        this.#typer.reject("limit-exceeded", span, { what: "the chain of aliases", limit: limits.depth });
      }
      this.#open.add(name);
      const resolved = attempt(() => this.resolve(node));
      this.#resolved.set(name, resolved);
      this.#open.delete(name);
    }
    return this.#resolved.get(name) ?? giveUp();
  }

  *#knownAliases(): Iterable<string> {
    yield* baseFamily.policies.keys();
    yield* this.#aliases.keys();
  }

  /** Two objects are merged key by key, and the newer value of a key wins. Anything else is replaced whole. */
  #merge(older: ConfigurationNode | undefined, newer: ConfigurationNode | undefined): ConfigurationNode | undefined {
    if (newer?.kind !== "dictionary") return newer ?? older;
    const keys = new Map<string, NameNode["span"]>();
    for (const { value: name, span } of newer.entries.map(({ key }) => key)) {
      const first = keys.get(name);
      if (first) this.#typer.reject("duplicate-name", span, { what: "key", name, first: placeOf(first) });
      keys.set(name, span);
    }
    const kept = older?.kind === "dictionary" ? older.entries.filter(({ key }) => !keys.has(key.value)) : [];
    return { ...newer, entries: [...kept, ...newer.entries] };
  }

  #unknown(what: string, { text, span }: NameNode, known: Iterable<string>): never {
    if (this.#text.mayBeLost(text)) giveUp();
    return this.#typer.reject("cfg-unknown-name", span, { what, ...unknown(text, known) });
  }
}
