import type { Location } from "../diagnostics/diagnostic.js";
import { type Locatable, locate, type Span } from "../diagnostics/span.js";
import { lastAtOrBefore } from "./search.js";
import { SourceFile, type SourceTraits } from "./source-file.js";

interface Piece {
  readonly from: Span;
  /** Copied text maps back character by character; inserted text maps to the construct that produced it. */
  readonly copied: boolean;
}

/** Builds the output of a template, remembering where each piece came from so that diagnostics can point there. */
export class Expansion implements Locatable {
  readonly #template: SourceFile;
  readonly #starts: number[] = [];
  readonly #pieces: Piece[] = [];
  #text = "";

  constructor(template: SourceFile) {
    this.#template = template;
  }

  get length(): number {
    return this.#text.length;
  }

  copy(file: SourceFile, start: number, end: number): void {
    this.#add(file.text.slice(start, end), { from: file.span(start, end), copied: true });
  }

  insert(text: string, from: Span): void {
    this.#add(text, { from, copied: false });
  }

  finish(traits: SourceTraits = {}): SourceFile {
    return new SourceFile(this.#template.path, this.#text, { ...this.#template.traits, ...traits, origin: this });
  }

  locate(start: number, end: number): Location {
    const index = lastAtOrBefore(this.#starts, start);
    const piece = this.#pieces[index];
    if (piece === undefined) return this.#template.locate(0, 0);
    if (!piece.copied) return locate(piece.from);
    const shift = piece.from.start - (this.#starts[index] ?? 0);
    return piece.from.file.locate(start + shift, Math.min(end + shift, piece.from.end));
  }

  #add(text: string, piece: Piece): void {
    if (text === "") return;
    this.#starts.push(this.#text.length);
    this.#pieces.push(piece);
    this.#text += text;
  }
}
