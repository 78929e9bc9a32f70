// Each function prints a part without the gap before its first word, which is its parent's to print.
import { builders, printer } from "prettier/doc";
import { closingDoc, type Doc, endingDoc, gapDoc, openingDoc, type Spacing, verbatim } from "./gaps.js";
import * as style from "./style.js";
import { isWord, type Part, type Phrase, ruleOf, type Word } from "./words.js";

const { align, fill, group, indent } = builders;

const closers: Readonly<Record<string, string>> = { "{": "}", "(": ")", "[": "]", "<": ">" };

interface Setting {
  /** The rule of the nearest phrase around that has more than one part. */
  readonly within: string;
  /** In an object's `config` or an audit profile. */
  readonly isDeclaring: boolean;
  /** The width of the keyword before a section's selectors. */
  readonly lead: number;
}

interface Bracketed {
  readonly owner: Phrase;
  readonly opener: Word;
  readonly items: readonly Part[];
  readonly closer: Word;
}

export function printFile(file: Phrase): string {
  const setting = { within: "file", isDeclaring: false, lead: 0 };
  const isEmpty = file.parts.length === 0;
  const doc = [openingDoc(file.before, isEmpty), statements(file.parts, setting), isEmpty ? "" : endingDoc(file.after)];
  return printer.printDocToString(doc, style.layout).formatted;
}

function print(part: Part, outer: Setting): Doc {
  if (isWord(part)) return verbatim(part.text);
  const { rule, parts } = part;
  const [first] = parts;
  const isDeclaring = outer.isDeclaring || rule === "objectParameter" || rule === "auditProfile";
  const lead = isWord(first) ? first.text.length + 1 : outer.lead;
  const setting = { within: parts.length > 1 ? rule : outer.within, isDeclaring, lead };
  if (rule === "selectors") return selectors(parts, outer);
  const isEnclosed = outer.within === "parenthesized" || outer.within === "when";
  if (rule === "expression") return chain(parts, style.breakingOperators, setting, !isEnclosed);
  if (rule === "arm") return arm(part, setting);
  const opens = (it: Part): boolean => isWord(it, "{", "(", "[") || (style.angled.has(rule) && isWord(it, "<"));
  const from = parts.findIndex(opens);
  const opener = parts[from];
  const to = isWord(opener) ? parts.findLastIndex((it) => isWord(it, closers[opener.text] ?? "")) : -1;
  const closer = parts[to];
  const doc = parts.map((it, at): Doc => {
    if (at > from && at <= to) return "";
    const inner =
      at === from && isWord(opener) && isWord(closer)
        ? brackets({ owner: part, opener, items: parts.slice(from + 1, to), closer }, setting, outer.within)
        : print(it, setting);
    const left = parts[at - 1];
    if (left === undefined) return inner;
    // A value that a comment has pushed onto the next line is indented as a whole.
    const isPushed = isWord(left, ":", "=") && it.before.remarks.length > 0 && it.before.distance !== "same line";
    if (isPushed) return indent([gapDoc(it.before, "line"), inner]);
    return [
      style.takesComma(part, left, it) ? "," : "",
      gapDoc(it.before, style.spacingBetween(part, left, it)),
      inner,
    ];
  });
  return style.grouped.has(rule) ? group(doc) : doc;
}

/** Items in a row. `spacing` parts them, after `separator` where the text had not to keep its own. */
function row(items: readonly Part[], spacing: Spacing, separator: string, setting: Setting): Doc[] {
  return items.flatMap((item, at): Doc[] => {
    const next = items[at + 1];
    const isKept = (it: Part | undefined): boolean => isWord(it, ",", ";");
    const isOpenEnded = next === undefined || isKept(next) || isKept(item) || next.before.hasVariable;
    const ending = !isKept(next) && style.takesSemicolon(item) ? ";" : isOpenEnded ? "" : separator;
    const doc = [print(item, setting), ending];
    return next === undefined ? [doc] : [doc, gapDoc(next.before, isKept(next) ? "none" : spacing, !isKept(next))];
  });
}

function statements(items: readonly Part[], setting: Setting): Doc {
  return row(items, "break", "", setting);
}

function brackets({ owner, opener, items, closer }: Bracketed, setting: Setting, within: string): Doc {
  const [first] = items;
  const enclose = (spacing: Spacing, inner: Doc): Doc => {
    const body = first === undefined ? "" : [gapDoc(first.before, spacing), inner];
    const mayBreak = spacing !== "none";
    return [opener.text, mayBreak ? indent(body) : body, closingDoc(closer.before, spacing, !!first), closer.text];
  };
  if (first === undefined) return enclose("none", "");
  if (opener.text === "<") return enclose("none", row(items, "space", ",", setting));
  if (opener.text === "{" && !style.dictionaries.has(owner.rule))
    return enclose(style.mayStayOnLine(owner, items) ? "line" : "break", statements(items, setting));
  if (owner.rule !== "method" && owner.rule !== "list" && opener.text !== "{" && items.length === 1) {
    // Brackets around one operand hug it, so that its own brackets are the ones that break.
    return group(enclose(ruleOf(style.core(first)) === "expression" ? "soft" : "none", print(first, setting)));
  }
  const cells = row(items, "line", ",", setting);
  const isPlainNumber = (it: Part): boolean => ruleOf(style.core(it)) === "integer" && it.before.remarks.length === 0;
  const isPadded = opener.text === "{" && within !== "call";
  const shouldBreak = setting.isDeclaring && owner.rule === "dictionary" && style.isTable(items);
  return group(enclose(isPadded ? "line" : "soft", items.every(isPlainNumber) ? fill(cells) : cells), { shouldBreak });
}

/** Too long for a line, they stand one under another. */
function selectors(parts: readonly Part[], setting: Setting): Doc {
  const isSign = (it: Part | undefined): boolean => isWord(it, "=");
  const docs = parts.map((part, at) => {
    const isJoined = isSign(part) || isSign(parts[at - 1]) || isWord(part, ",");
    const spacing = isJoined ? "none" : setting.within === "section" ? "line" : "space";
    return [at === 0 ? "" : gapDoc(part.before, spacing), print(part, setting)];
  });
  return setting.within === "section" ? group(align(setting.lead, docs)) : docs;
}

/** Operands and operators in turn. A line ends after an operator, and after the loosest ones first. */
function chain(parts: readonly Part[], operators: readonly string[], setting: Setting, indents: boolean): Doc {
  const [loosest, ...tighter] = operators;
  if (loosest === undefined)
    return parts.map((part, at) => [at === 0 ? "" : gapDoc(part.before, "space"), print(part, setting)]);
  const cuts = parts.flatMap((part, at) => (isWord(part, loosest) ? at : []));
  if (cuts.length === 0) return chain(parts, tighter, setting, indents);
  const docs = [-1, ...cuts].map((cut, at) => {
    const [operator, operand] = [parts[cut], parts[cut + 1]];
    const lead = operator && operand ? [gapDoc(operator.before, "space"), loosest, gapDoc(operand.before, "line")] : "";
    return [lead, chain(parts.slice(cut + 1, cuts[at]), tighter, setting, true)];
  });
  return group(indents ? [docs.slice(0, 1), indent(docs.slice(1))] : docs);
}

/** Without braces, one rule follows its label, and several stand under it. */
function arm({ parts: [label, colon, ...body] }: Phrase, setting: Setting): Doc {
  const [first] = body;
  if (label === undefined || colon === undefined || first === undefined) return "";
  const rules = statements(body, setting);
  const rest =
    body.length === 1 ? group([gapDoc(first.before, "space"), rules]) : indent([gapDoc(first.before, "break"), rules]);
  return [print(label, setting), gapDoc(colon.before, "space"), ":", rest];
}
