import type { Reporter } from "../diagnostics/reporter.js";
import { placeOf, type Span } from "../diagnostics/span.js";
import { limits } from "../source/limits.js";
import type { SourceFile } from "../source/source-file.js";
import { readYaml } from "./yaml-reader.js";
import { readSimpleYaml } from "./yaml-simple.js";
import type { ScalarNode, YamlNode, YamlPair } from "./yaml-tree.js";

/** Every scalar is text, as it was spelt: `010`, `1.10` and `no` stay what they are. An empty value, `~` and `null` are null. */
export type YamlValue = string | null | YamlValue[] | { [key: string]: YamlValue };

export interface YamlDocument {
  readonly value: YamlValue;
  /** The place of the value, or of its key, that a list of keys and indexes leads to. */
  spanAt(path: readonly (string | number)[], part?: "key" | "value"): Span;
}

interface Built {
  readonly value: YamlValue;
  /** How many values it holds once its aliases are expanded. */
  readonly size: number;
  readonly span: Span;
  /** A scalar's text, even if its value is null. */
  readonly text?: string;
  readonly items?: readonly Built[];
  readonly entries?: ReadonlyMap<string, Entry>;
}

interface Entry {
  readonly key: Span;
  readonly built: Built;
}

const nulls = new Set(["", "~", "null", "Null", "NULL"]);
/** Any other tag asks for a meaning that the value would not get. */
const knownTag = /^(?:!|tag:yaml\.org,2002:(?:str|int|float|bool|null|seq|map))$/;

class Refused extends Error {}

/** Undefined when a fault was reported. */
export function parseYaml(file: SourceFile, reporter: Reporter): YamlDocument | undefined {
  if (file.text.length > limits.yamlSize) {
    reporter.report("limit-exceeded", file.span(0, 0), { what: "the size of this YAML file", limit: limits.yamlSize });
    return undefined;
  }
  const simple = readSimpleYaml(file.text);
  const tree = typeof simple === "number" ? readYaml(file, reporter, simple) : simple;
  if (tree === undefined) return undefined;
  let root: Built;
  try {
    root = new Builder(file, reporter).build(tree, 0);
  } catch (failure) {
    if (failure instanceof Refused) return undefined;
    throw failure;
  }
  return {
    value: root.value,
    spanAt(path, part = "value") {
      let [node, key] = [root, root.span];
      for (const step of path) {
        const entry = node.entries?.get(String(step));
        const child = entry?.built ?? node.items?.[Number(step)];
        if (child !== undefined) [node, key] = [child, entry?.key ?? child.span];
      }
      return part === "key" || (node.value === null && node.text === "") ? key : node.span;
    },
  };
}

class Builder {
  readonly #file: SourceFile;
  readonly #reporter: Reporter;
  readonly #anchors = new Map<string, Built>();
  #mergedKeys = 0;

  constructor(file: SourceFile, reporter: Reporter) {
    this.#file = file;
    this.#reporter = reporter;
  }

  build(node: YamlNode, depth: number): Built {
    const span = this.#file.span(node.start, node.end);
    if (node.kind === "alias")
      return (
        this.#anchors.get(node.name) ??
        this.#refuse(span, `the anchor \`&${node.name}\` is not complete before this alias`)
      );
    if (depth > limits.nesting) this.#exceed(span, "the nesting", limits.nesting);
    const { anchor, tag } = node;
    if (tag !== undefined && !knownTag.test(tag))
      this.#refuse(span, `the tag \`${tag.replace("tag:yaml.org,2002:", "!!")}\` has no meaning here`);
    const built = this.#buildPlain(node, span, depth + 1);
    if (built.size > limits.yamlSize) this.#exceed(span, "the size with all aliases expanded", limits.yamlSize);
    if (anchor !== undefined) this.#anchors.set(anchor, built);
    return built;
  }

  #buildPlain(node: Exclude<YamlNode, { kind: "alias" }>, span: Span, depth: number): Built {
    const sizeOf = (parts: readonly Built[]): number => parts.reduce((total, { size }) => total + size, 1);
    if (node.kind === "list") {
      const items = node.items.map((item) => this.build(item, depth));
      return { value: items.map(({ value }) => value), size: sizeOf(items), span, items };
    }
    if (node.kind === "scalar") return this.#buildScalar(node, span);
    const entries = new Map<string, Entry>();
    const merged = node.pairs.flatMap((pair) => this.#addPair(pair, entries, depth));
    for (const source of merged) this.#mergedKeys += source.entries?.size ?? 0;
    if (this.#mergedKeys > limits.yamlSize) this.#exceed(span, "the size with all aliases expanded", limits.yamlSize);
    for (const source of merged)
      for (const [name, entry] of source.entries ?? []) if (!entries.has(name)) entries.set(name, entry);
    const value = Object.fromEntries([...entries].map(([name, { built }]) => [name, built.value]));
    return { value, size: sizeOf([...entries.values()].map(({ built }) => built)), span, entries };
  }

  #buildScalar({ text, isPlain, tag }: ScalarNode, span: Span): Built {
    // The characters of the file count, not those that an escape stands for.
    if (
      this.#file.traits.guessedEncoding === true &&
      /\P{ASCII}/u.test(text) &&
      /\P{ASCII}/u.test(this.#file.text.slice(span.start, span.end))
    )
      this.#reporter.report("ambiguous-encoding", span, {});
    const isNull = tag === undefined ? isPlain && nulls.has(text) : tag.endsWith(":null");
    return { value: isNull ? null : text, size: 1 + (text.length >> 4), span, text };
  }

  /** Returns the maps that a `<<` key merges in. */
  #addPair(pair: YamlPair, entries: Map<string, Entry>, depth: number): readonly Built[] {
    const { text: name, value, span: key } = this.build(pair[0], depth);
    if (name === undefined || (name === "" && value === null)) return this.#refuse(key, "a key must be text");
    const built = this.build(pair[1], depth);
    if (name === "<<") {
      const maps = built.items ?? [built];
      return maps.every((it) => it.entries) ? maps : this.#refuse(built.span, "`<<` merges a map, or a list of maps");
    }
    const first = entries.get(name);
    if (first) this.#reporter.report("duplicate-name", key, { what: "key", name, first: placeOf(first.key) });
    else entries.set(name, { key, built });
    return [];
  }

  #refuse(span: Span, problem: string): never {
    this.#reporter.report("yaml-syntax", span, { problem });
    throw new Refused();
  }

  #exceed(span: Span, what: string, limit: number): never {
    this.#reporter.report("limit-exceeded", span, { what, limit });
    throw new Refused();
  }
}
