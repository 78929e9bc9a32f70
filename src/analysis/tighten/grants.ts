// Where the unconditional grants of a policy are written.
import type { KeptCause } from "../../diagnostics/messages/tighten.js";
import type { Span } from "../../diagnostics/span.js";
import type { Section, Statement } from "../../policy/ir.js";
import { isPlainGrant } from "../../policy/statements.js";
import type { LoadedPolicy } from "../../solution/policies.js";
import { isBundled } from "../../source/sources.js";
import type { CallNode, SectionNode } from "../../syntax/psl/ast.js";
import type { Pattern } from "../access/scopes.js";
import { keyOf } from "../statements/identity.js";
import { bracesAfter, type Range, type Sheet } from "./sheet.js";

export interface RuleSpot {
  readonly kind: "rule";
  readonly sheet: Sheet;
  /** From the offsets of the nodes to those of the sheet. */
  readonly shift: number;
  readonly node: CallNode;
  /** The binding, and the `match` sections down to the grant's own. */
  readonly sections: readonly SectionNode[];
}

/** `use nonsecurity._`, which stands for a grant of each kind. */
export interface IncludeSpot {
  readonly kind: "include";
  readonly sheet: Sheet;
  readonly range: Range;
}

export interface Grant extends Pattern {
  /** The same in every policy that includes it. */
  readonly key: string;
  readonly rule: Statement;
  readonly span: Span;
  /** Where to edit it, or why not to. The author need not be told of one that is `marked`. */
  readonly spot: RuleSpot | IncludeSpot | KeptCause | "marked";
}

export interface Survey {
  readonly grants: readonly Grant[];
  /** The sections that a template gives, and so may not give under other values. */
  readonly templated: ReadonlySet<Section>;
}

export function surveyGrants({ policy, context: { text } }: LoadedPolicy, sheetOf: (path: string) => Sheet): Survey {
  const spots = new Map<string, Grant["spot"]>();
  const templatedHeads = new Set<string>();
  const include = text.files.some(isBundled) ? includeSpot(text.files, sheetOf) : "outside";
  for (const { node, from } of text.declarations) {
    if (node.kind !== "binding") continue;
    const sheet = isBundled(from) ? undefined : sheetOf(from);
    // The parts of a binding are read once, since each reading may give other nodes.
    const binding = { selectors: node.selectors, body: node.body, span: node.span };
    const shift = sheet?.shiftOf({ ...binding.span, end: bracesAfter(binding.span).end });
    const spotOf = (node: CallNode, sections: readonly SectionNode[]): Grant["spot"] => {
      if (sheet === undefined) return include;
      if (shift === undefined) return "template";
      if ([node, ...sections].some(({ span }) => sheet.isMarked(span.start + shift))) return "marked";
      return sheet.isOwn ? { kind: "rule", sheet, shift, node, sections } : "outside";
    };
    const visit = (section: SectionNode, outer: readonly SectionNode[]): void => {
      if (sheet !== undefined && shift === undefined) templatedHeads.add(keyOf(section.span));
      for (const node of section.body) {
        if (node.kind === "match") visit(node, [...outer, section]);
        if (node.kind === "call") spots.set(keyOf(node.span), spotOf(node, [...outer, section]));
      }
    };
    visit(binding, []);
  }
  const grants = policy.sections.flatMap(({ event, selectors, body }) =>
    body
      .filter((rule) => rule.site.method === "grant" && isPlainGrant(rule))
      .map((rule): Grant => {
        const spot = spots.get(keyOf(rule.site.span)) ?? "template";
        const grant = { event, selectors, rule, spot, span: rule.site.span };
        if (typeof spot === "string") return { ...grant, key: keyOf(grant.span) };
        if (spot.kind === "rule") return { ...grant, key: `${spot.sheet.path} ${grant.span.start + spot.shift}` };
        return { ...grant, key: `${spot.sheet.path} ${event}`, span: spot.sheet.span(spot.range) };
      }),
  );
  return { grants, templated: new Set(policy.sections.filter(({ span }) => templatedHeads.has(keyOf(span)))) };
}

function includeSpot(files: readonly string[], sheetOf: (path: string) => Sheet): Grant["spot"] {
  const [first, second] = files
    .filter((path) => !isBundled(path))
    .map(sheetOf)
    .flatMap((sheet) => sheet.find("use", "nonsecurity._").map((range) => ({ sheet, range })));
  if (first === undefined || !first.sheet.isPlain(first.range)) return "template";
  if (first.sheet.isMarked(first.range.start)) return "marked";
  return second ? "included-twice" : first.sheet.isOwn ? { kind: "include", ...first } : "outside";
}
