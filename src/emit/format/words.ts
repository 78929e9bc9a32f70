// The tree that is printed: the tokens that matter, each with what stood between it and the one before.
import { references } from "../../source/references.js";
import { type Branch, isLeaf, type Leaf, leavesOf } from "../../syntax/concrete.js";
import { commentPattern } from "./read.js";

export type Distance = "same line" | "next line" | "blank line";

/** A comment, or a template's variable that stands for whole items. */
export interface Remark {
  readonly text: string;
  readonly distance: Distance;
}

export interface Gap {
  readonly remarks: readonly Remark[];
  /** From the last remark, or the token before, to what follows. */
  readonly distance: Distance;
  /** What a variable stands for is unknown, so no separator may be added or dropped beside it. */
  readonly hasVariable: boolean;
  /** A token beside it is a whole variable, which would mean something else alone on a line. */
  readonly isGlued: boolean;
}

export interface Word {
  readonly text: string;
  readonly start: number;
  readonly before: Gap;
}

export interface Phrase {
  readonly rule: string;
  /** Never empty, but for a file. */
  readonly parts: readonly Part[];
  /** The gap before its first word. */
  readonly before: Gap;
  /** The gap after its last word. */
  readonly after: Gap;
}

export type Part = Word | Phrase;

export function isWord(part: Part | undefined, ...texts: string[]): part is Word {
  return part !== undefined && "text" in part && (texts.length === 0 || texts.includes(part.text));
}

export function ruleOf(part: Part | undefined): string | undefined {
  return part !== undefined && "rule" in part ? part.rule : undefined;
}

const remarkPattern = new RegExp(`${commentPattern.source}|${references.source}`, "g");
const wholeVariable = new RegExp(`^(?:${references.source})$`);
const noGap: Gap = { remarks: [], distance: "same line", hasVariable: false, isGlued: false };

function distanceOf(space: string): Distance {
  return /\n[ \t\f\v]*\n/.test(space) ? "blank line" : space.includes("\n") ? "next line" : "same line";
}

function gapOf(between: string, isGlued = false): Gap {
  if (between.length < 2 && between !== "\n" && !isGlued) return noGap;
  const remarks: Remark[] = [];
  let from = 0;
  for (const { 0: text, index } of between.matchAll(remarkPattern)) {
    remarks.push({ text, distance: distanceOf(between.slice(from, index)) });
    from = index + text.length;
  }
  const hasVariable = remarks.some(({ text }) => !text.startsWith("/"));
  return { remarks, distance: distanceOf(between.slice(from)), hasVariable, isGlued };
}

/** Leaves out every `,` and `;` that the printer can put back. The file's last gap is its `after`. */
export function phraseOf(tree: Branch, text: string): Phrase {
  const endOf = (leaf: Leaf | undefined): number => (leaf === undefined ? 0 : leaf.start + leaf.text.length);
  const between = (a: Leaf | undefined, b: Leaf | undefined): string => text.slice(endOf(a), b?.start);
  const written = (leaf: Leaf | undefined): string => text.slice(leaf?.start, endOf(leaf));
  const kept = leavesOf(tree).filter((leaf, at, all) => {
    if (leaf.text !== "," && leaf.text !== ";") return true;
    return gapOf(between(all[at - 1], leaf)).hasVariable || gapOf(between(leaf, all[at + 1])).hasVariable;
  });
  const gaps = [...kept, undefined].map((leaf, at) => {
    const sides = [kept[at - 1], leaf];
    return gapOf(
      between(kept[at - 1], leaf),
      sides.some((it) => wholeVariable.test(written(it))),
    );
  });
  let next = 0;
  const convert = ({ rule, children }: Branch): Phrase => {
    const before = gaps[next] ?? noGap;
    const parts = children.flatMap((child): Part | [] => {
      if (!isLeaf(child)) return convert(child);
      return child === kept[next] ? { text: written(child), start: child.start, before: gaps[next++] ?? noGap } : [];
    });
    return { rule, parts, before, after: gaps[next] ?? noGap };
  };
  return convert(tree);
}

/** Equal for two texts that have the same tokens under the same rules, with the same comments between them. */
export function essenceOf(file: Phrase): string {
  const pieces: string[] = [];
  const note = ({ remarks }: Gap): void => {
    for (const { text } of remarks) pieces.push(text.replace(/^[ \t]+|(?<![ \t])[ \t]+$/gm, ""));
  };
  const visit = (part: Part): void => {
    if (isWord(part)) {
      note(part.before);
      pieces.push(part.text);
    } else {
      pieces.push(`(${part.rule}`);
      part.parts.forEach(visit);
      pieces.push(")");
    }
  };
  visit(file);
  note(file.after);
  return pieces.join("\0");
}
