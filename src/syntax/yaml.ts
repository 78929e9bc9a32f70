import { isAlias, isMap, isScalar, isSeq, type Node } from "yaml";
import type { Reporter } from "../diagnostics/reporter.js";
import { placeOf, type Span } from "../diagnostics/span.js";
import { limits } from "../source/limits.js";
import type { SourceFile } from "../source/source-file.js";
import { readYaml } from "./yaml-reader.js";

/** Every scalar is text, as it was spelt: `010`, `1.10` and `no` stay what they are. An empty value is null. */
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
  readonly children?: Map<string, Built & { readonly key: Span }>;
}

class Refused extends Error {}

/** Undefined when a fault was reported. */
export function parseYaml(file: SourceFile, reporter: Reporter): YamlDocument | undefined {
  const document = readYaml(file, reporter);
  if (document === undefined) return undefined;
  let root: Built;
  try {
    root = new Builder(file, reporter).build(document.contents, 0, 0);
  } catch (failure) {
    if (failure instanceof Refused) return undefined;
    throw failure;
  }
  return {
    value: root.value,
    spanAt(path, part = "value") {
      let [node, key] = [root, root.span];
      for (const step of path) {
        const child = node.children?.get(String(step));
        if (child !== undefined) [node, key] = [child, child.key];
      }
      return part === "key" || node.value === null ? key : node.span;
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

  build(node: unknown, at: number, depth: number): Built {
    const [start = at, end = at] = (node as Node | null)?.range ?? [];
    const span = this.#file.span(start, end);
    if (isAlias(node))
      return (
        this.#anchors.get(node.source) ??
        this.#refuse(span, `the anchor \`&${node.source}\` is not complete before this alias`)
      );
    if (depth > limits.nesting) this.#exceed(span, "the nesting", limits.nesting);
    const built = this.#buildPlain(node, span, depth + 1);
    if (built.size > limits.yamlSize) this.#exceed(span, "the size with all aliases expanded", limits.yamlSize);
    const anchor = (node as Node | null)?.anchor;
    if (anchor !== undefined) this.#anchors.set(anchor, built);
    return built;
  }

  #buildPlain(node: unknown, span: Span, depth: number): Built {
    if (!isMap(node) && !isSeq(node)) {
      const text = isScalar(node) ? (node.source ?? "") : "";
      return {
        value: text === "" && (!isScalar(node) || node.type === "PLAIN") ? null : text,
        size: 1 + (text.length >> 4),
        span,
      };
    }
    const children: NonNullable<Built["children"]> = new Map();
    if (isSeq(node)) {
      for (const item of node.items) {
        const built = this.build(item, span.start, depth);
        children.set(String(children.size), { ...built, key: built.span });
      }
    } else {
      const merged = node.items.flatMap((pair) => this.#addPair(pair, children, span, depth));
      for (const source of merged) this.#mergedKeys += source.children?.size ?? 0;
      if (this.#mergedKeys > limits.yamlSize) this.#exceed(span, "the size with all aliases expanded", limits.yamlSize);
      for (const [name, child] of merged.flatMap((source) => [...(source.children ?? [])]))
        if (!children.has(name)) children.set(name, child);
    }
    const values = [...children].map(([name, { value }]) => [name, value] as const);
    const size = [...children.values()].reduce((total, child) => total + child.size, 1);
    return { value: isSeq(node) ? values.map(([, value]) => value) : Object.fromEntries(values), size, span, children };
  }

  /** Returns the maps that a `<<` key merges in. */
  #addPair(
    pair: { key: unknown; value: unknown },
    children: NonNullable<Built["children"]>,
    map: Span,
    depth: number,
  ): Built[] {
    const { value: name, span: key } = this.build(pair.key, map.start, depth);
    if (typeof name !== "string") return this.#refuse(key, "a key must be text");
    const built = this.build(pair.value, key.end, depth);
    if (name === "<<") {
      const maps = Array.isArray(built.value) ? [...(built.children?.values() ?? [])] : [built];
      const areMaps = maps.every(({ value, children }) => children !== undefined && !Array.isArray(value));
      return areMaps ? maps : this.#refuse(built.span, "`<<` merges a map, or a list of maps");
    }
    const first = children.get(name);
    if (first) this.#reporter.report("duplicate-name", key, { what: "key", name, first: placeOf(first.key) });
    else children.set(name, { ...built, key });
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
