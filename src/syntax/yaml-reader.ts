// Runs the YAML parser, and words its faults by their causes.
import { Composer, type CST, type Document, isCollection, isScalar, Lexer, Parser, visit, type YAMLError } from "yaml";
import type { Reporter } from "../diagnostics/reporter.js";
import { limits } from "../source/limits.js";
import type { SourceFile } from "../source/source-file.js";
import { reportStrayCharacter } from "./look-alikes.js";

/** The parser's tree of a well-formed file. Undefined when a fault was reported. */
export function readYaml(file: SourceFile, reporter: Reporter): Document | undefined {
  const tokens = tokensOf(file, reporter);
  if (tokens === undefined) return undefined;
  const [document, second] = new Composer({ schema: "failsafe", uniqueKeys: false }).compose(
    tokens,
    true,
    file.text.length,
  );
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
  return reporter.errorReports > errors ? undefined : document;
}

/** Later stages recurse, so the parser is fed by hand and stopped as soon as it is too deep. */
function tokensOf(file: SourceFile, reporter: Reporter): CST.Token[] | undefined {
  if (file.text.length > limits.yamlSize) {
    reporter.report("limit-exceeded", file.span(0, 0), { what: "the size of this YAML file", limit: limits.yamlSize });
    return undefined;
  }
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(file.text)) {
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
