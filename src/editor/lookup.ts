// Questions to the index of names.
import type { Position } from "vscode-languageserver";
import { locate } from "../diagnostics/span.js";
import { languageOf } from "../emit/format/index.js";
import { isTemplate } from "../source/file-kind.js";
import { SourceFile } from "../source/source-file.js";
import { lastPart } from "../spec/model.js";
import type { Analysis, Placed } from "./analysis.js";
import { cursorAt, mendings } from "./mend.js";
import { indexOf } from "./names/index.js";
import { identityOf, type Named } from "./names/named.js";
import { withoutTemplates } from "./pieces.js";
import { covers, linesOf } from "./places.js";

/** A place in a file that an analysis knows. */
export interface Spot {
  readonly analysis: Analysis;
  readonly path: string;
  readonly position: Position;
}

export function distinct(all: readonly Named[]): Named[] {
  return [...new Map(all.map((named) => [identityOf(named), named])).values()];
}

/** One mention for each solution that has the file. */
export function indexedAt({ analysis, path, position }: Spot): Placed[] {
  return analysis.mentionsIn(path).filter(({ location }) => covers(location, position));
}

/** As `indexedAt`, in a declaration that is first mended to parse. With no word there, one is made up. */
export function mendedAt({ analysis, path, position }: Spot): Placed[] {
  const language = languageOf(path);
  const written = analysis.textOf(path);
  const text = language || isTemplate(path) ? withoutTemplates(written, !language) : written;
  const offset = linesOf(text).offsetAt(position);
  const cursor = language && cursorAt(text, offset);
  const isValue = /: [^{,]*$/.test(text.slice(text.lastIndexOf("\n", offset - 1) + 1, offset));
  const yaml = (isValue ? ["x"] : ["x:", "x"]).map((it) => text.slice(0, offset) + it + text.slice(offset));
  const views = analysis.viewsOf(path);
  for (const mended of language ? (cursor ? mendings(language, cursor) : []) : [text, ...yaml]) {
    const file = new SourceFile(path, mended);
    const found = views.flatMap((view) => {
      const { mentions, isPartial } = indexOf(view, file);
      const here = isPartial ? [] : mentions.filter(({ span }) => span.start <= offset && offset <= span.end);
      return here
        .filter((it) => language ?? it.choices().length > 0)
        .map((it) => ({ ...it, location: locate(it.span) }));
    });
    if (found.length > 0) return found;
  }
  return [];
}

/** The name at a place, even in a declaration that does not parse. */
export function mentionsAt(spot: Spot): Placed[] {
  const indexed = indexedAt(spot);
  if (indexed.length > 0 || !spot.analysis.isPartial(spot.path)) return indexed;
  const text = spot.analysis.textOf(spot.path);
  const offset = linesOf(text).offsetAt(spot.position);
  return /\w/.test(text.slice(Math.max(0, offset - 1), offset + 1)) ? mendedAt(spot) : [];
}

export function targetsAt(spot: Spot): Named[] {
  return distinct(mentionsAt(spot).flatMap(({ targets }) => targets()));
}

/** Every mention that ends in this word, in any file. */
export function mentionsOfWord(analysis: Analysis, word: string): Placed[] {
  return analysis
    .filesWith(word)
    .flatMap((path) => analysis.mentionsIn(path).filter(({ text }) => lastPart(text) === word));
}

export function mentionsOf(analysis: Analysis, targets: readonly Named[]): Placed[] {
  const wanted = new Set(targets.map(identityOf));
  return [...new Set(targets.map(({ name }) => lastPart(name)))]
    .flatMap((word) => mentionsOfWord(analysis, word))
    .filter((mention) => mention.targets().some((it) => wanted.has(identityOf(it))));
}
