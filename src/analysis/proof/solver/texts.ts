// To the stages that work on integers, a text's length and matches are unrelated leaves. This holds them to real strings.
import { groupBy } from "../../../source/group-by.js";
import { is, isIn, join, not, or } from "../terms/logic.js";
import { leavesOf, type Valuation } from "../terms/rewrite.js";
import type { Bool, Formula, Leaf, Node, Variable } from "../terms/term.js";
import { Language } from "./automata.js";

type TextLeaf = Node<Variable> & { readonly about: NonNullable<Variable["about"]> };

/** Either a string for each text, by its name, or a truth about strings that the values break. */
export type Spelling = { readonly texts: ReadonlyMap<string, Uint8Array> } | { readonly lemma: Bool };

function isAboutText(leaf: Leaf): leaf is TextLeaf {
  return leaf.kind === "variable" && leaf.about !== undefined;
}

/** The leaves about texts on whose values it depends that the formula holds. */
function decisiveLeaves(formula: Bool, valuation: Valuation): TextLeaf[] {
  const seen = new Set<Formula>(typeof formula === "boolean" ? [] : [formula]);
  const found = new Set<TextLeaf>();
  for (const part of seen) {
    if (part.kind === "in") for (const leaf of leavesOf(part).filter(isAboutText)) found.add(leaf);
    else if (leavesOf(part).some(isAboutText)) {
      const holding = part.parts.filter((it) => valuation.holds(it));
      for (const next of part.kind === "and" ? holding : holding.slice(0, 1)) seen.add(next);
    }
  }
  return [...found].sort((a, b) => a.id - b.id);
}

export class Texts {
  readonly #languages = new Map<string, Language>();

  /** The formula must hold under the valuation. */
  spell(formula: Bool, valuation: Valuation): Spelling {
    const texts = new Map<string, Uint8Array>();
    for (const [name, leaves] of groupBy(decisiveLeaves(formula, valuation), ({ about }) => about.text.name)) {
      const length = leaves.find(({ about }) => about.automaton === undefined);
      const languageOf = (some: readonly TextLeaf[]): Language => this.#language(some, valuation, leaves[0]);
      const textOf = (some: readonly TextLeaf[]): Uint8Array | undefined =>
        length ? languageOf(some).ofLength(Number(valuation.valueOf(length))) : languageOf(some).shortest();
      const matches = leaves.filter((leaf) => leaf !== length);
      const text = textOf(matches);
      if (text !== undefined) {
        texts.set(name, text);
        continue;
      }
      // The fewer patterns a lemma names, the more it rules out. Those that must match keep the product small.
      let core = matches;
      for (const leaf of matches.toSorted((a, b) => Number(valuation.valueOf(a) - valuation.valueOf(b)))) {
        const fewer = core.filter((it) => it !== leaf);
        if (textOf(fewer) === undefined) core = fewer;
      }
      const premises = core.map((leaf) => is(leaf, valuation.valueOf(leaf)));
      return { lemma: or(not(join("and", premises)), length ? isIn(length, languageOf(core).lengths()) : false) };
    }
    return { texts };
  }

  #language(leaves: readonly TextLeaf[], valuation: Valuation, { about: { text } }: TextLeaf): Language {
    const key = `${text.bound} ${leaves.map((leaf) => `${leaf.id}=${valuation.valueOf(leaf)}`).join()}`;
    let language = this.#languages.get(key);
    if (language === undefined) {
      const demands = leaves.flatMap((leaf) => {
        const { automaton } = leaf.about;
        return automaton ? { automaton, matches: valuation.valueOf(leaf) === 1n } : [];
      });
      this.#languages.set(key, (language = new Language(demands, text.bound)));
    }
    return language;
  }
}
