// A rename that missed a mention, or caught another's, could change what a policy grants. So whatever is in doubt is
// refused, and the project is checked with the edits made before they are handed over.
import { basename, dirname, join, normalize, relative, resolve, sep } from "node:path";
import { LSPErrorCodes, type Range, ResponseError } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Location } from "../../diagnostics/diagnostic.js";
import { formatLocation, locate } from "../../diagnostics/span.js";
import { kindOf, stemOf } from "../../source/file-kind.js";
import { groupBy } from "../../source/group-by.js";
import { isBundled } from "../../source/sources.js";
import { lastPart } from "../../spec/model.js";
import type { Analysis, Placed } from "../analysis.js";
import type { Edit, Move } from "../edits.js";
import { distinct, mentionsAt, mentionsOf, mentionsOfWord, type Spot } from "../lookup.js";
import { identityOf, type Named } from "../names/named.js";
import { piecesOf } from "../pieces.js";
import { covers, linesOf, rangeOf } from "../places.js";

export interface Renaming {
  readonly edits: readonly Edit[];
  readonly moves: readonly Move[];
  /** What is left for the user to do. */
  readonly notice?: string;
}

export function refuse(reason: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, `cannot rename: ${reason}`);
}

const isDescription = ({ kind }: Named): boolean => kind === "class" || kind === "component" || kind === "package";
const writtenAt = ({ sourceLine, column, length }: Location): string =>
  sourceLine.slice(column - 1, column - 1 + length);

function subjectAt(spot: Spot): { target: Named; home: Location; mention: Placed } {
  const mentions = mentionsAt(spot);
  const [mention, [target, other]] = [mentions[0], distinct(mentions.flatMap(({ targets }) => targets()))];
  if (mention === undefined || target === undefined) refuse("nothing that is declared is named here");
  if (other !== undefined) refuse(`\`${mention.text}\` has several declarations here`);
  if (target.kind === "include") refuse("a policy file declares no name");
  const home = target.span && locate(target.span);
  if (home === undefined || isBundled(home.path) || !spot.analysis.owns(home.path))
    refuse(`\`${target.name}\` is not declared in this project`);
  return { target, home, mention };
}

export function prepareRename(spot: Spot): Range {
  return rangeOf(subjectAt(spot).mention.location);
}

/** For a class, component or package, a name without dots replaces only the last part. */
export function rename(spot: Spot, given: string): Renaming {
  const { analysis } = spot;
  const { target, home } = subjectAt(spot);
  const form = isDescription(target) || target.kind === "task" ? /^[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*$/ : /^[A-Za-z_]\w*$/;
  const isFree = target.isText ? /^[^"\\\p{Cc}]+$/u.test(given) : target.kind === "task" && /^\w[\w.-]*$/.test(given);
  if (!isFree && !form.test(given)) refuse(`\`${given}\` is not a valid name`);
  const name = isDescription(target) && !given.includes(".") ? target.name.replace(/\w+$/, given) : given;
  if (name === target.name) return { edits: [], moves: [] };
  const mentions = mentionsOf(analysis, [target]);
  const place = ({ location }: { location: Location }): string =>
    formatLocation({ ...location, path: relative(analysis.root, location.path) || basename(location.path) });
  const identity = identityOf(target);
  const byPlace = groupBy(mentionsOfWord(analysis, lastPart(target.name)), place);
  for (const mention of mentions) {
    const meanings = distinct((byPlace.get(place(mention)) ?? []).flatMap(({ targets }) => targets()));
    if (meanings.length > 1) refuse(`the name at ${place(mention)} means another ${target.kind} too`);
    if (writtenAt(mention.location) !== mention.text)
      refuse(`the name at ${place(mention)} is not written out plainly`);
    if (mention.choices().some((it) => it.name === name && it.kind === target.kind))
      refuse(`at ${place(mention)}, \`${name}\` has a meaning already`);
  }
  for (const mention of mentionsOfWord(analysis, lastPart(name))) {
    if (
      mention.text === name &&
      mention.targets().length > 0 &&
      mention.choices().some((it) => identityOf(it) === identity)
    )
      refuse(`at ${place(mention)}, \`${name}\` has a meaning already`);
  }
  const hidden = unindexed(analysis, lastPart(target.name));
  if (hidden)
    refuse(`${place({ location: hidden })} may name it, in text that has a syntax error or that a template leaves out`);

  const fragment = fragmentsOf(analysis).find((it) => analysis.textOf(it).split(/\W/).includes(lastPart(target.name)));
  if (fragment !== undefined) refuse(`${relative(analysis.root, fragment)}, which a template includes, may name it`);

  const edits = [...groupBy(mentions, place).values()].map(([{ location, text }]): Edit => {
    return { path: location.path, range: rangeOf(location), newText: text === target.name ? name : lastPart(name) };
  });
  const moves = isDescription(target) ? movesOf(home.path, target.name, name) : [];
  for (const { to } of moves) if (analysis.exists(to)) refuse(`\`${basename(to)}\` exists already`);
  const fault = newError(analysis, { edits, moves });
  if (fault !== undefined) refuse(fault);
  const word = lastPart(target.name);
  const left = isDescription(target) ? inBuildFiles(analysis, word) : [];
  if (left.length === 0) return { edits, moves };
  return { edits, moves, notice: `The build files are not edited, and name \`${word}\` at ${left.join(", ")}` };
}

/** Variables may make up a path or a program's name there, so no edit would be sure. */
function inBuildFiles(analysis: Analysis, word: string): string[] {
  return analysis.buildFiles.flatMap((path) =>
    analysis
      .textOf(path)
      .split("\n")
      .flatMap((line, at) => (line.split(/\W/).includes(word) ? `${relative(analysis.root, path)}:${at + 1}` : [])),
  );
}

/** The files that templates include, even in a branch that is not taken, and that are not in the index. */
function fragmentsOf(analysis: Analysis): string[] {
  const paths = new Set([...analysis.paths.values()].filter((it) => kindOf(it) === "psl"));
  for (const path of paths) {
    for (const [, , name = ""] of analysis.textOf(path).matchAll(/\{%[-+]?\s*(?:include|extends)\s+(["'])(.+?)\1/g)) {
      const read = analysis.buildFiles.filter((it) => it.endsWith(sep + normalize(name)));
      for (const it of [resolve(dirname(path), name), ...read]) if (analysis.exists(it)) paths.add(it);
    }
  }
  return [...paths].filter((it) => !analysis.knows(it));
}

/** A word that the index knows nothing of, in a file of which it knows only a part. */
function unindexed(analysis: Analysis, word: string): Location | undefined {
  for (const path of analysis.filesWith(word).filter((it) => analysis.isPartial(it))) {
    const text = analysis.textOf(path);
    const lines = linesOf(text);
    const known = analysis.mentionsIn(path).filter((it) => it.text.includes(word));
    for (const { kind, text: written, start } of piecesOf(text)) {
      const isIt = kind === "tag" ? written.split(/\W/).includes(word) : written === word || written === `"${word}"`;
      const position = lines.positionAt(start + Number(kind === "text"));
      if (isIt && !known.some(({ location }) => covers(location, position)))
        return { path, line: position.line + 1, column: position.character + 1, length: 0, sourceLine: "" };
    }
  }
  return undefined;
}

/** The folders of a file follow its namespace, if they spell it. */
function movesOf(from: string, old: string, name: string): Move[] {
  if (kindOf(from) === "psl" || stemOf(from) !== lastPart(old)) return [];
  const extension = basename(from).slice(lastPart(old).length);
  const spelt = sep + old.replaceAll(".", sep) + extension;
  const to =
    old.includes(".") && from.endsWith(spelt)
      ? join(from.slice(0, -spelt.length), ...name.split(".")) + extension
      : join(dirname(from), lastPart(name) + extension);
  return to === from ? [] : [{ from, to }];
}

function newError(analysis: Analysis, { edits, moves }: Renaming): string | undefined {
  const texts = new Map<string, string | null>();
  for (const [path, group] of groupBy(edits, (it) => it.path))
    texts.set(path, TextDocument.applyEdits(linesOf(analysis.textOf(path)), group));
  for (const { from, to } of moves) texts.set(to, texts.get(from) ?? analysis.textOf(from)).set(from, null);
  const errorsOf = ({ diagnostics }: Pick<Analysis, "diagnostics">): Map<string, readonly { message: string }[]> =>
    groupBy(
      diagnostics.filter(({ severity }) => severity === "error"),
      ({ code }) => code,
    );
  const before = errorsOf(analysis);
  for (const [code, after] of errorsOf(analysis.checkWith(texts))) {
    const known = before.get(code) ?? [];
    if (after.length > known.length)
      return after.find(({ message }) => !known.some((it) => it.message === message))?.message ?? code;
  }
  return undefined;
}
