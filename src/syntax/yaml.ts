import { isAlias, isMap, isScalar, isSeq, type Node, parseDocument } from "yaml";
import type { Reporter } from "../diagnostics/reporter.js";
import { placeOf, type Span } from "../diagnostics/span.js";
import { limits } from "../source/limits.js";
import type { SourceFile } from "../source/source-file.js";
import { reportStrayCharacter } from "./look-alikes.js";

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
  const errors = reporter.errorReports;
  reportKnownSlips(file, reporter);
  if (reporter.errorReports > errors) return undefined;
  const document = parseDocument(file.text, { schema: "failsafe", uniqueKeys: false, prettyErrors: false });
  // After one fault, the indentation of what follows cannot be trusted.
  const [fault] = document.errors;
  if (fault !== undefined) {
    const problem = fault.code === "MULTIPLE_DOCS" ? "the file holds more than one document" : fault.message;
    reporter.report("yaml-syntax", file.span(...fault.pos), {
      problem: problem.charAt(0).toLowerCase() + problem.slice(1),
    });
    return undefined;
  }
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

/** Slips that the YAML parser would misread, or blame on another line; and what it would take too long over. */
function reportKnownSlips(file: SourceFile, reporter: Reporter): void {
  const { text } = file;
  if (text.length > limits.yamlSize) {
    return reporter.report("limit-exceeded", file.span(0, 0), {
      what: "the size of this YAML file",
      limit: limits.yamlSize,
    });
  }
  const deep = tooDeepAt(text);
  if (deep !== undefined)
    reporter.report("limit-exceeded", file.span(deep, deep + 1), { what: "the nesting", limit: limits.nesting });
  for (const { 0: found, 1: key = "", index } of text.matchAll(/^ *-(name|task|path|target|id):/gm)) {
    const span = file.span(index + found.indexOf("-"), index + found.length);
    reporter.report("yaml-syntax", span, {
      problem: `\`-${key}:\` lacks the space after its dash`,
      hint: `write \`- ${key}:\``,
    });
  }
  for (const { 0: found, 1: stray = "", index } of text.matchAll(/^[ -]*(?:\w+:)?([\u00a0\u202f\u2010-\u2015])/gm)) {
    if (/^[ -]*[\u2010-\u2015]/.test(found) && found.includes("-")) continue;
    reportStrayCharacter(stray, file.span(index + found.length - 1, index + found.length), reporter);
  }
}

/** The parser recurses, so nesting that takes little text is looked for first. */
function tooDeepAt(text: string): number | undefined {
  let depth = 0;
  for (const { 0: found, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|[[\]{}]|(?:[-?] +){2,}/g)) {
    depth = "[{".includes(found) ? depth + 1 : "]}".includes(found) ? Math.max(0, depth - 1) : depth;
    const entries = /^[-?]/.test(found) ? found.replaceAll(" ", "").length : 0;
    if (depth + entries > limits.nesting) return index;
  }
  return undefined;
}

class Builder {
  readonly #file: SourceFile;
  readonly #reporter: Reporter;
  readonly #anchors = new Map<string, Built>();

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
    if (name === "<<") return Array.isArray(built.value) ? [...(built.children?.values() ?? [])] : [built];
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
