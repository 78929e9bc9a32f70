// Runs the YAML parser, and words its faults by their causes.
import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isCollection,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  visit,
  type YAMLError,
} from "yaml";
import type { Reporter } from "../diagnostics/reporter.js";
import { limits } from "../source/limits.js";
import type { SourceFile } from "../source/source-file.js";
import { reportStrayCharacter } from "./look-alikes.js";
import { emptyNode, type YamlNode } from "./yaml-tree.js";

/** Undefined when a fault was reported. `unusual` is the first place at which the file needs this parser. */
export function readYaml(file: SourceFile, reporter: Reporter, unusual: number): YamlNode | undefined {
  const tokens = tokensOf(file, reporter, unusual);
  if (tokens === undefined) return undefined;
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  const [document, second] = withoutStackTraces(() => {
    const [one, another] = composer.compose(tokens, true, file.text.length);
    return [one, another];
  });
  if (document === undefined) return undefined;
  const errors = reporter.errorReports;
  reportMisreadSlips(document, file, reporter);
  if (reporter.errorReports > errors) return undefined;
  // After one fault, the indentation of what follows cannot be trusted.
  const [fault] = document.errors;
  if (fault !== undefined) {
    explain(fault, document, file, reporter);
  } else if (second !== undefined) {
    const [start, end] = second.range;
    reporter.report("yaml-syntax", file.span(start, end), { problem: "the file holds more than one document" });
  }
  return reporter.errorReports > errors ? undefined : treeOf(document.contents, 0);
}

/** The parser makes an `Error` of every fault, and a file can have one for each character. */
function withoutStackTraces<T>(work: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** A missing node is placed at `at`. */
function treeOf(node: unknown, at: number): YamlNode {
  if (!isNode(node)) return emptyNode(at);
  const [start = at, end = at] = node.range ?? [];
  if (isAlias(node)) return { kind: "alias", start, end, name: node.source };
  const { anchor, tag } = node;
  if (isScalar(node))
    return { kind: "scalar", start, end, anchor, tag, text: node.source ?? "", isPlain: node.type === "PLAIN" };
  if (isSeq(node)) return { kind: "list", start, end, anchor, tag, items: node.items.map((it) => treeOf(it, start)) };
  const pairs = node.items.map((pair) => {
    const key = treeOf(pair.key, start);
    return [key, treeOf(pair.value, key.end)] as const;
  });
  return { kind: "map", start, end, anchor, tag, pairs };
}

/** Later stages recurse, so the parser is fed by hand and stopped as soon as it is too deep. */
function tokensOf(file: SourceFile, reporter: Reporter, unusual: number): CST.Token[] | undefined {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  let count = 0;
  for (const lexeme of new Lexer().lex(file.text)) {
    if (++count > limits.yamlTokens) {
      const what = "the number of tokens, for YAML with a fault or a rare form such as this,";
      reporter.report("limit-exceeded", file.span(unusual, unusual + 1), { what, limit: limits.yamlTokens });
      return undefined;
    }
    const start = parser.offset;
    for (const token of parser.next(lexeme)) tokens.push(token);
    // The stack also holds the document and the innermost scalar.
    if (parser.stack.length > limits.nesting + 2) {
      const span = file.span(start, parser.offset);
      reporter.report("limit-exceeded", span, { what: "the nesting", limit: limits.nesting });
      return undefined;
    }
  }
  return [...tokens, ...parser.end()];
}

/** Slips that the parser would misread, or blame on another line. */
function reportMisreadSlips(document: Document, file: SourceFile, reporter: Reporter): void {
  let verbatim: Uint8Array | undefined;
  const isCode = (offset: number): boolean => (verbatim ??= verbatimText(document, file))[offset] === 0;
  for (const { 0: found, 1: key = "", index } of file.text.matchAll(/^ *-(name|task|path|target|id):/gm)) {
    const span = file.span(index + found.indexOf("-"), index + found.length);
    if (!isCode(span.start)) continue;
    reporter.report("yaml-syntax", span, {
      problem: `\`-${key}:\` lacks the space after its dash`,
      hint: `write \`- ${key}:\``,
    });
  }
  const fence = /^(?:```|~~~)\w*$/m.exec(file.text);
  if (fence !== null && isCode(fence.index)) {
    const span = file.span(fence.index, fence.index + fence[0].length);
    reporter.report("yaml-syntax", span, {
      problem: "this line is a Markdown fence",
      hint: "delete it and its partner",
    });
  }
  const strays = /^[ -]*(?:\w+:)?([\u00a0\u202f\u2010-\u2015])/gm;
  for (const { 0: found, 1: stray = "", index } of file.text.matchAll(strays)) {
    const span = file.span(index + found.length - 1, index + found.length);
    const startsItem = /^[ -]*[\u2010-\u2015]/.test(found) && found.includes("-");
    if (!startsItem && isCode(span.start)) reportStrayCharacter(stray, span, reporter);
  }
}

/** Marks the characters of quoted and block scalars, where anything may stand. */
function verbatimText(document: Document, { text }: SourceFile): Uint8Array {
  const marks = new Uint8Array(text.length);
  visit(document, {
    Scalar(_, { type, range }) {
      if (range && type !== "PLAIN") marks.fill(1, range[0], range[1]);
    },
  });
  return marks;
}

/** What the text may start with where the parser took it for a faulty key. */
const causes = [
  { pattern: /^\/[/*]/, problem: "does not start a comment in YAML", hint: "start each comment line with `#`" },
  { pattern: /^\w+:[^\s:]\S*/, problem: "lacks the space after its colon" },
  { pattern: /^-[^\s-]\S*/, problem: "is not a list item", hint: "an item starts with a dash and a space" },
];

function explain(fault: YAMLError, document: Document, file: SourceFile, reporter: Reporter): void {
  const [start, end] = fault.pos;
  const opener = unclosedBefore(start, document, file);
  if (opener !== undefined) {
    const problem = `this \`${file.text.charAt(opener)}\` is not closed`;
    return reporter.report("yaml-syntax", file.span(opener, opener + 1), { problem });
  }
  const rest = file.text.slice(start, start + 80);
  const [variable] = /^@\w+@/.exec(rest) ?? [];
  if (variable !== undefined) {
    return reporter.report("yaml-syntax", file.span(start, start + variable.length), {
      problem: `\`${variable}\` is filled in only in a template`,
      hint: "end the file's name with `.in`",
    });
  }
  for (const { pattern, problem, ...advice } of fault.code.includes("KEY") || fault.code === "MISSING_CHAR"
    ? causes
    : []) {
    const [found] = pattern.exec(rest) ?? [];
    if (found === undefined) continue;
    const span = file.span(start, start + found.length);
    return reporter.report("yaml-syntax", span, { problem: `\`${found}\` ${problem}`, ...advice });
  }
  const problem = fault.message.charAt(0).toLowerCase() + fault.message.slice(1);
  reporter.report("yaml-syntax", file.span(start, end), { problem });
}

const closers = new Map(Object.entries({ "[": "]", "{": "}", '"': '"', "'": "'" }));

/** The innermost quote or bracket that ends unclosed where a fault was found, which may be many lines on. */
function unclosedBefore(fault: number, document: Document, { text }: SourceFile): number | undefined {
  let opener: number | undefined;
  visit(document, (_, node) => {
    if (!(isScalar(node) || (isCollection(node) && node.flow === true)) || !node.range) return;
    const [start, end] = node.range;
    const closer = closers.get(text.charAt(start));
    if (closer === undefined || start >= fault || end > fault) return;
    if (end === start + 1 || text.charAt(end - 1) !== closer) opener = start;
  });
  return opener;
}
