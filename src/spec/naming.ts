import type { Reporter } from "../diagnostics/reporter.js";
import { placeOf } from "../diagnostics/span.js";
import { isTemplate, stemOf } from "../source/file-kind.js";
import type { SourceFile } from "../source/source-file.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { NameNode, SyntaxTree } from "../syntax/ast.js";
import { type Declared, lastPart } from "./model.js";

export function checkNoUnderscore(what: string, { text, span }: NameNode, reporter: Reporter): void {
  const name = lastPart(text);
  if (name.includes("_") && !hasUnsetVariable(name)) reporter.report("underscore-in-name", span, { what, name });
}

/** Keeps the first of each name, and reports the others. */
export function withoutDuplicates<T extends { readonly name: NameNode }>(
  what: string,
  items: readonly T[],
  reporter: Reporter,
): T[] {
  const first = new Map<string, NameNode>();
  return items.filter(({ name }) => {
    const earlier = first.get(name.text);
    if (earlier === undefined) first.set(name.text, name);
    else reporter.report("duplicate-name", name.span, { what, name: name.text, first: placeOf(earlier.span) });
    return earlier === undefined;
  });
}

/** Keeps the first of several declarations that may stand only once, and reports the others. */
export function single<T extends { readonly name: NameNode }>(
  keyword: string,
  items: readonly T[],
  reporter: Reporter,
): T | undefined {
  for (const { name } of items.slice(1)) reporter.report("duplicate-section", name.span, { name: keyword });
  return items[0];
}

interface Header {
  readonly name: NameNode;
  readonly doc: string | undefined;
}

const headers = {
  package: { keyword: "package", what: "package" },
  component: { keyword: "component", what: "component" },
  class: { keyword: "task class", what: "process class" },
};

export function describeKind(kind: keyof typeof headers): string {
  return headers[kind].what;
}

/** Checks the declaration that names a file. The name is empty when the file has none. */
export function checkHeader(
  kind: keyof typeof headers,
  tree: SyntaxTree<{ readonly name: NameNode }>,
  found: readonly Header[],
  reporter: Reporter,
  anyName = false,
): Declared {
  const { keyword, what } = headers[kind];
  const header = single(keyword, found, reporter);
  const [first] = tree.declarations;
  if (!tree.damaged && (header === undefined || header.name !== first?.name)) {
    const other = first === undefined ? "an empty file" : "another declaration";
    const span = first?.name.span ?? tree.file.span(0, 0);
    reporter.report("syntax", span, { expected: `\`${keyword}\` and a name first`, found: other });
  }
  if (header === undefined) return { name: "", doc: undefined, span: tree.file.span(0, 0) };
  const isIgnored = anyName && lastPart(header.name.text) !== stemOf(tree.file.path);
  if (!isIgnored) checkDescriptionName(what, header.name, tree.file, reporter);
  return { name: header.name.text, doc: header.doc, span: header.name.span };
}

function checkDescriptionName(what: string, node: NameNode, file: SourceFile, reporter: Reporter): void {
  const name = lastPart(node.text);
  const stem = stemOf(file.path);
  if (hasUnsetVariable(name)) return;
  if (name !== stem && !isTemplate(file.path)) {
    const expected = node.text.slice(0, -name.length) + stem;
    reporter.report("name-mismatch", node.span, { declared: node.text, expected });
  } else if (!/^[A-Z]/.test(name)) {
    reporter.report("lowercase-name", node.span, { what, name });
  } else {
    checkNoUnderscore(what, node, reporter);
  }
}
