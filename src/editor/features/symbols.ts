// The outline of a file, from its concrete syntax: a declaration that does not parse is there as far as it does.
import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver";
import { Reporter } from "../../diagnostics/reporter.js";
import { languageOf } from "../../emit/format/index.js";
import { kindOf } from "../../source/file-kind.js";
import { SourceFile } from "../../source/source-file.js";
import { type Branch, type Concrete, isLeaf, leavesOf, parseConcrete } from "../../syntax/concrete.js";
import type { Analysis } from "../analysis.js";
import { taskEntriesOf } from "../names/yaml.js";
import { withoutTemplates } from "../pieces.js";
import { linesOf, rangeIn } from "../places.js";

/** The rules that make a symbol, each with the rule of its name. Without one, it goes by its head. */
const outline: Readonly<Record<string, readonly [kind: SymbolKind, nameRule?: string]>> = {
  packageOrImport: [SymbolKind.Package, "dottedName"],
  constant: [SymbolKind.Constant, "name"],
  typedef: [SymbolKind.TypeParameter, "name"],
  composite: [SymbolKind.Struct, "name"],
  field: [SymbolKind.Field, "name"],
  interface: [SymbolKind.Interface],
  method: [SymbolKind.Method, "name"],
  header: [SymbolKind.Class, "dottedName"],
  members: [SymbolKind.Namespace],
  member: [SymbolKind.Property, "name"],
  taskClass: [SymbolKind.Class, "dottedName"],
  object: [SymbolKind.Object, "name"],
  auditProfile: [SymbolKind.Struct, "name"],
  binding: [SymbolKind.Event],
  match: [SymbolKind.Event],
  suite: [SymbolKind.Namespace],
  testPart: [SymbolKind.Function],
  goal: [SymbolKind.Boolean],
};

/** `path` tells the language. */
export function documentSymbols(path: string, text: string): DocumentSymbol[] {
  const language = languageOf(path);
  if (language === undefined) return kindOf(path) === "yaml" ? yamlSymbols(text) : [];
  const lines = linesOf(text);
  const symbolsIn = (node: Concrete): DocumentSymbol[] => {
    if (isLeaf(node)) return [];
    const children = node.children.flatMap(symbolsIn);
    const [kind, nameRule] = outline[node.rule] ?? [];
    if (kind === undefined) return children;
    const leaves = leavesOf(node);
    const named = node.children.find((it): it is Branch => !isLeaf(it) && it.rule === nameRule);
    const brace = leaves.findIndex((it) => it.text === "{");
    const name = nameRule === undefined ? leaves.slice(0, brace < 0 ? undefined : brace) : named ? leavesOf(named) : [];
    const [[start, end], [from, to]] = [extentOf(leaves), extentOf(name)];
    if (name.length === 0 || (node.rule === "packageOrImport" && leaves[0]?.text === "import")) return children;
    const [range, selectionRange] = [rangeIn(lines, start, end), rangeIn(lines, from, to)];
    return [{ name: text.slice(from, to).replace(/\s+/g, " "), kind, range, selectionRange, children }];
  };
  return symbolsIn(parseConcrete(language, new SourceFile("", withoutTemplates(text)), new Reporter()));
}

function extentOf(leaves: ReturnType<typeof leavesOf>): [number, number] {
  const last = leaves.at(-1);
  return [leaves[0]?.start ?? 0, last === undefined ? 0 : last.start + last.text.length];
}

/** The tasks of an init description. */
function yamlSymbols(text: string): DocumentSymbol[] {
  const lines = linesOf(text);
  const file = new SourceFile("", withoutTemplates(text, true));
  return taskEntriesOf(file).flatMap(({ className, task = className, start, end }) => {
    const name = task && text.slice(task.span.start, task.span.end).trim();
    if (!task || !name) return [];
    const selectionRange = rangeIn(lines, task.span.start, task.span.end);
    return {
      name,
      kind: SymbolKind.Object,
      range: rangeIn(lines, start, Math.max(end, task.span.end)),
      selectionRange,
    };
  });
}

/** For a client that shows no trees, and for a search of the workspace. */
export function flattened(uri: string, symbols: readonly DocumentSymbol[], containerName = ""): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flattened(uri, children, name),
  ]);
}

const mostFound = 1000;

/** The declarations whose names hold the query, in either letter case. */
export function workspaceSymbols(
  analyses: readonly Analysis[],
  query: string,
  uriOf: (path: string) => string,
): SymbolInformation[] {
  const wanted = query.toLowerCase();
  const isWanted = ({ name, kind }: SymbolInformation): boolean =>
    kind !== SymbolKind.Event && name.toLowerCase().includes(wanted);
  const texts = new Map(
    analyses.flatMap((it) => [...it.paths.values()].map((path) => [path, it.textOf(path)] as const)),
  );
  const found: SymbolInformation[] = [];
  for (const [path, text] of texts) {
    if (found.length >= mostFound || !text.toLowerCase().includes(wanted)) continue;
    found.push(...flattened(uriOf(path), documentSymbols(path, text)).filter(isWanted).slice(0, mostFound));
  }
  return found;
}
