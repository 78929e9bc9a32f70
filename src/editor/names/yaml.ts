// The mentions in init descriptions and nk.config.yaml. Keys and fixed values come from their schemas.
import { basename } from "node:path";
import { isMap, isScalar, isSeq, parseDocument } from "yaml";
import configSchema from "../../../schemas/nk.config.schema.json" with { type: "json" };
import initSchema from "../../../schemas/init.schema.json" with { type: "json" };
import { configNames } from "../../solution/config.js";
import { warningCodes } from "../../diagnostics/catalogue.js";
import { limits } from "../../source/limits.js";
import type { SourceFile } from "../../source/source-file.js";
import type { NameNode } from "../../syntax/ast.js";
import { describedAs, knownDescriptions } from "./descriptions.js";
import { builtIn, type Mentions, type Named, type View } from "./named.js";
import { PolicyScope } from "./policy-scope.js";

interface Schema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema;
  readonly enum?: readonly unknown[];
  readonly then?: Schema;
  readonly else?: Schema;
  readonly definitions?: Readonly<Record<string, Schema>>;
}

export function isConfiguration(path: string): boolean {
  return configNames.includes(basename(path));
}

/** A scalar, without its quotes. */
function scalarOf(file: SourceFile, node: unknown): NameNode | undefined {
  if (!isScalar(node) || !node.range || !node.source) return undefined;
  const quotes = node.type === "QUOTE_DOUBLE" || node.type === "QUOTE_SINGLE" ? 1 : 0;
  return { text: node.source, span: file.span(node.range[0] + quotes, node.range[1] - quotes) };
}

/** As much of a document as can be read, whatever its faults. */
function readLeniently({ text }: SourceFile): { contents: unknown; isPartial: boolean } {
  try {
    const document = text.length > limits.yamlSize ? undefined : parseDocument(text, { uniqueKeys: false });
    return { contents: document?.contents, isPartial: document?.errors.length !== 0 };
  } catch {
    return { contents: undefined, isPartial: true };
  }
}

/** The items of `entities`. */
export function taskEntriesOf(file: SourceFile, contents = readLeniently(file).contents): TaskEntry[] {
  const entities = isMap(contents) ? contents.get("entities", true) : undefined;
  return (isSeq(entities) ? entities.items : []).flatMap((item) => {
    if (!isMap(item)) return [];
    const [className, task] = ["name", "task"].map((key) => scalarOf(file, item.get(key, true)));
    return { className, task, start: item.range?.[0] ?? 0, end: item.range?.[1] ?? 0 };
  });
}

interface TaskEntry {
  readonly className: NameNode | undefined;
  readonly task: NameNode | undefined;
  readonly start: number;
  readonly end: number;
}

/** Says whether a fault may have hidden some. */
export function indexYaml(out: Mentions, view: View, file: SourceFile): boolean {
  const root: Schema = isConfiguration(view.path) ? configSchema : initSchema;
  const resolved = (schema: Schema): Schema => {
    const target = root.definitions?.[schema.$ref?.split("/").at(-1) ?? ""];
    return { ...target, ...schema, ...schema.then, ...(schema.else && resolved(schema.else)) };
  };
  const { contents, isPartial } = readLeniently(file);
  const init =
    isConfiguration(view.path) && view.init ? view.specs.workspace.sources.prepare(view.init).file : undefined;
  const refer = referrer(out, view, init ? taskEntriesOf(init) : taskEntriesOf(file, contents));

  function visit(node: unknown, given: Schema, path: string, depth: number): void {
    const schema = resolved(given);
    const scalar = scalarOf(file, node);
    if (depth > limits.nesting) return;
    if (scalar !== undefined && schema.enum)
      out.refer(scalar, () => builtIn("constant", schema.enum?.map(String) ?? []));
    else if (scalar !== undefined) refer(scalar, path);
    if (isSeq(node)) for (const item of node.items) visit(item, schema.items ?? {}, path, depth + 1);
    if (!isMap(node)) return;
    const properties = new Map(Object.entries(schema.properties ?? {}));
    const others = typeof schema.additionalProperties === "object" ? schema.additionalProperties : {};
    for (const { key, value } of node.items) {
      const name = scalarOf(file, key);
      if (name === undefined) continue;
      const free = [...properties].filter(([it]) => it === name.text || !node.has(it));
      if (path === "/tasks") refer(name, path);
      else out.refer(name, () => free.map(([it, { description }]) => ({ kind: "key", name: it, doc: description })));
      visit(value, properties.get(name.text) ?? others, `${path}/${name.text}`, depth + 1);
    }
  }
  visit(contents, root, "", 0);
  return isPartial;
}

function referrer(out: Mentions, view: View, entries: readonly TaskEntry[]): (scalar: NameNode, path: string) => void {
  const { classes } = new PolicyScope(view, [], false);
  const classOf = (node: NameNode): Named =>
    classes.find(({ name }) => name === node.text) ?? describedAs(view, "edl", node);
  const taskOf = ({ text: name, span }: NameNode, className: NameNode | undefined): Named => {
    return { kind: "task", name, span, signature: `${name} : ${className?.text ?? "?"}` };
  };
  const tasks = (): Named[] =>
    entries.flatMap(({ className, task = className }) => (task === undefined ? [] : taskOf(task, className)));
  return (scalar, path) => {
    if (path === "/allow") {
      out.refer(scalar, () => builtIn("constant", warningCodes()));
    } else if (path === "/entities/name") {
      out.refer(
        scalar,
        () => [...classes, ...knownDescriptions(view, "edl")],
        () => [classOf(scalar)],
      );
    } else if (path === "/entities/task") {
      out.refer(
        scalar,
        () => [],
        () => tasks().filter(({ span }) => span?.start === scalar.span.start),
      );
    } else if (path === "/tasks" || /^\/entities\/(?:before|after|\w*connections\/target)$/.test(path)) {
      // A task with no name of its own goes by that of its class, and is renamed with it.
      const nameless = entries.find(({ className, task }) => !task && className?.text === scalar.text)?.className;
      out.refer(scalar, tasks, nameless && (() => [classOf(nameless)]), nameless?.span);
    }
  };
}
