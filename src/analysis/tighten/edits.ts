// Turns a plan into changes of text. Only the words of a grant, and of sections that it leaves empty, are ever removed.
import type { Selectors } from "../../policy/ir.js";
import { eventKinds, executeInterface } from "../../runtime/security/event.js";
import { wordsOf } from "../../source/ginger/detect.js";
import { groupBy } from "../../source/group-by.js";
import { textOf } from "../../source/source-file.js";
import type { SectionNode, StatementNode } from "../../syntax/psl/ast.js";
import type { IncludeSpot, RuleSpot } from "./grants.js";
import { beyond } from "./patterns.js";
import type { Piece, Plan, Replacement } from "./plan.js";
import { deletions } from "./deletions.js";
import { bracesAfter, type Range, type Sheet } from "./sheet.js";
import type { Edit } from "./patch.js";
import type { Subject } from "./subject.js";
import { Wording } from "./wording.js";

export function editsOf(plan: Plan): Map<Sheet, Edit[]> {
  const moved = groupBy(
    plan.replacements.flatMap(({ pieces }) => pieces),
    ({ movedTo }) => movedTo,
  );
  const inPlace = groupBy(plan.replacements, ({ spot }) => spot.sheet);
  const sheets = new Set([...inPlace.keys(), ...[...moved.keys()].flatMap((it) => it ?? [])]);
  return new Map(
    [...sheets].map((sheet) => [
      sheet,
      new Editor(sheet, plan.readersOf(sheet)).edits(inPlace.get(sheet) ?? [], moved.get(sheet) ?? []),
    ]),
  );
}

const stayingOf = ({ pieces }: Replacement): Piece[] => pieces.filter(({ movedTo }) => movedTo === undefined);

function callOf({ site }: Piece["rule"]): string {
  const text = textOf(site.span);
  return /^[\w.]+ ?\( ?\)$/.test(text) ? text : `${/^[\w.]+/.exec(text)?.[0] ?? "grant"} ()`;
}

class Editor {
  readonly #sheet: Sheet;
  readonly #readers: readonly Subject[];
  readonly #wording: Wording;
  readonly #edits: Edit[] = [];
  readonly #dropped: Range[] = [];

  constructor(sheet: Sheet, readers: readonly Subject[]) {
    this.#sheet = sheet;
    this.#readers = readers;
    this.#wording = new Wording(sheet.text);
  }

  edits(replacements: readonly Replacement[], moved: readonly Piece[]): Edit[] {
    const ruled = replacements.flatMap((it) => (it.spot.kind === "rule" ? { ...it, spot: it.spot } : []));
    for (const it of ruled.filter((one) => stayingOf(one).length > 0)) this.#narrow(it.spot, it);
    this.#remove(ruled.flatMap((it) => (stayingOf(it).length === 0 ? it.spot : [])));
    const included = replacements.filter(({ spot }) => spot.kind === "include");
    const spot = included[0]?.spot;
    const named = [...replacements.flatMap(stayingOf), ...moved].flatMap(({ selectors }) => [
      selectors.src,
      selectors.dst,
    ]);
    if (spot?.kind === "include") this.#spellOut(spot, included);
    else this.#declare(named.flatMap((it) => it ?? []));
    if (moved.length > 0) this.#append(moved);
    const edits = [...this.#edits, ...deletions(this.#sheet, this.#dropped)];
    return edits.sort((a, b) => a.start - b.start || a.end - b.end);
  }

  #narrow({ node, sections, shift }: RuleSpot, replacement: Replacement): void {
    const [sheet, wording] = [this.#sheet, this.#wording];
    const extras = stayingOf(replacement).map(({ selectors }) => beyond(selectors, replacement.grant.selectors));
    const [section, [only]] = [sections.at(-1), extras];
    if (section === undefined || only === undefined) return;
    if (extras.length === 1 && section.body.every((it) => it === node || it.kind === "audit")) {
      const last = section.selectors.at(-1);
      const at = (last?.value ?? section).span.end + shift;
      return this.#insert(at, (last ? wording.separator : " ") + wording.selectors(only));
    }
    const lines = wording.sections("match", extras, callOf(replacement.grant.rule));
    const call = this.#withSemicolon({ start: node.span.start + shift, end: node.span.end + shift });
    const [before, after] = [
      sheet.text.slice(sheet.lineStart(call.start), call.start),
      sheet.text.slice(call.end, sheet.lineEnd(call.end)),
    ];
    const comments = sheet.text.slice(call.start, call.end).match(/\/\*[^]*?\*\/|\/\/.*/g) ?? [];
    const all = [...comments, ...lines];
    if (before.trim() === "") return void this.#edits.push({ ...call, text: all.join(`\n${before}`) });
    if (section.body.length > 1 || !/\{\s*$/.test(before) || !/^\s*\}/.test(after))
      return void this.#edits.push({ ...call, text: all.join(`\n${sheet.indentAt(call.start)}${wording.indent}`) });
    // A body of one line is opened up.
    const outer = sheet.indentAt(section.span.start + shift);
    this.#edits.push({
      start: call.start - (before.length - before.trimEnd().length),
      end: call.end + after.indexOf("}"),
      text: `${all.map((line) => `\n${outer}${wording.indent}${line}`).join("")}\n${outer}`,
    });
  }

  /** A section with no rule left goes too. */
  #remove(spots: readonly RuleSpot[]): void {
    const gone = new Set<StatementNode>(spots.map(({ node }) => node));
    const isEmpty = ({ body }: SectionNode): boolean =>
      body.every((it) => gone.has(it) || it.kind === "audit" || (it.kind === "match" && isEmpty(it)));
    const ranges = new Map<number, Range>();
    for (const { node, sections, shift } of spots) {
      const section = sections.find(isEmpty);
      const { start, end } = section ? { ...section.span, end: bracesAfter(section.span).end } : node.span;
      ranges.set(start + shift, this.#withSemicolon({ start: start + shift, end: end + shift }));
    }
    for (const { start, end } of ranges.values())
      for (const { 0: word, index } of wordsOf(this.#sheet.text.slice(start, end)))
        this.#dropped.push({ start: start + index, end: start + index + word.length });
  }

  /** `nonsecurity` also gave the policy `grant`, and let it name classes that it does not declare. */
  #spellOut({ range }: IncludeSpot, replacements: readonly Replacement[]): void {
    const { indent } = this.#wording;
    const hasBase = this.#sheet.find("use", /^nk\.bas(?:e|ic)\._$/).some((it) => this.#sheet.isPlain(it));
    const hasInterface = this.#readers.some(({ given }) =>
      given.loaded.context.text.declarations.some(({ node }) => node.kind === "execute-interface"),
    );
    const heads = [
      ...(hasInterface ? [] : [`execute: ${executeInterface}`]),
      ...(hasBase ? [] : ["use nk.base._"]),
      ...this.#uses(this.#readers.flatMap(({ events }) => [...events.policy.classes.keys()])),
    ];
    const bindings = eventKinds.flatMap((event) => {
      const replacement = replacements.find(({ grant }) => grant.event === event);
      const all: Selectors[] = replacement ? stayingOf(replacement).map(({ selectors }) => selectors) : [{}];
      if (all.length < 2) return this.#wording.sections(event, all, "grant ()");
      const lines = this.#wording.sections("match", all, "grant ()").map((line) => indent + line);
      return [`${event} {`, ...lines, "}"].join("\n");
    });
    const line = this.#withSemicolon(range);
    if (heads.length > 0) this.#edits.push({ ...line, text: heads.join("\n") });
    else this.#dropped.push(line);
    this.#addToEnd(bindings.join("\n\n"));
  }

  #uses(names: readonly string[]): string[] {
    const lacking = [...new Set(names)].filter((name) => this.#readers.some((it) => it.lacksUse(name)));
    return lacking.map((name) => `use EDL ${name}`);
  }

  /** Before the file's first `use EDL`, or else after its first include, or else at its top. */
  #declare(names: readonly string[]): void {
    const sheet = this.#sheet;
    const lines = this.#uses(names);
    if (lines.length === 0) return;
    const firstUse = (word: string | RegExp): Range | undefined =>
      sheet.find("use", word).find((it) => sheet.isPlain(it));
    const [like, include] = [firstUse("EDL"), firstUse(/\._$/)];
    if (like) this.#insert(like.start, lines.map((line) => `${line}\n${sheet.indentAt(like.start)}`).join(""));
    else if (include) this.#insert(this.#withSemicolon(include).end, lines.map((line) => `\n${line}`).join(""));
    else this.#insert(0, `${lines.join("\n")}\n\n`);
  }

  #append(pieces: readonly Piece[]): void {
    const bodyOf = ({ rule }: Piece): string => (rule.site.profile ? `audit ${rule.site.profile} ` : "") + callOf(rule);
    const blocks = [...groupBy(pieces, (it) => `${it.event} ${bodyOf(it)}`).values()].map((same) => {
      const selectors = same.map((it) => it.selectors);
      return this.#wording.sections(same[0].event, selectors, bodyOf(same[0])).join("\n");
    });
    this.#addToEnd(blocks.join("\n\n"));
  }

  #addToEnd(block: string): void {
    const { text } = this.#sheet;
    this.#insert(text.length, `${text.endsWith("\n\n") ? "" : text.endsWith("\n") ? "\n" : "\n\n"}${block}\n`);
  }

  #insert(at: number, text: string): void {
    this.#edits.push({ start: at, end: at, text });
  }

  #withSemicolon({ start, end }: Range): Range {
    const next = wordsOf(this.#sheet.text.slice(end)).next().value;
    const isNext = next?.[0] === ";" && this.#sheet.text.slice(end, end + next.index).trim() === "";
    return { start, end: isNext ? end + next.index + 1 : end };
  }
}
