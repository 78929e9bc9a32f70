import { sint32 } from "../wire/bytes.js";
import { maxConstantSize } from "../wire/header.js";
import type { Window } from "./bounds.js";
import { noSite } from "./evaluation.js";

/** Events that come after this many cells are held get no shortcut, so that memory is bounded. */
const maxCells = 1 << 21;
/** A method's cells: its header word, its window's offset, low end and span, and its rule's site. */
const methodLength = 5;

/** An event, with how many endpoints its server has and how many methods its endpoint. */
export interface Address {
  readonly kind: number;
  readonly src: number;
  readonly dst: number;
  readonly riid: number;
  readonly mid: number;
  readonly endpoints: number;
  readonly methods: number;
}

/**
 * Decides, with no hashing and no call, events whose message is valid by its header and length alone, and whose only
 * section is a `Window`. It is a tree of arrays: by source and event type, by destination, by RIID and by MID.
 */
export class Shortcuts {
  private readonly classes: number;
  private readonly roots: Int32Array;
  /** The arrays by RIID and by MID start with their length. The first `classes` cells stay zero, as any empty array. */
  private cells: Int32Array;
  private used: number;

  constructor(classes: number) {
    this.classes = this.used = classes;
    this.roots = new Int32Array(classes << 3);
    this.cells = new Int32Array(classes + 256);
  }

  /**
   * The site that denies the event, `noSite` if it is granted, or -1 if it has no shortcut. It reads most bytes itself,
   * since a call for each word would use up the engine's budget for inlining.
   */
  decide(kind: number, src: number, dst: number, message: Uint8Array): number {
    if (message.length < 8 || dst >>> 0 >= this.classes) return -1;
    const { cells } = this;
    const server = cells[((this.roots[(src << 3) | kind] as number) + dst) | 0] as number;
    const riid = ((message[1] as number) << 8) | (message[0] as number);
    if (!(riid < (cells[server] as number))) return -1;
    const endpoint = cells[(server + 1 + riid) | 0] as number;
    const mid = ((message[3] as number) << 8) | (message[2] as number);
    if (!(mid < (cells[endpoint] as number))) return -1;
    const cell = (endpoint + 1 + mid * methodLength) | 0;
    const high = ((message[7] as number) << 24) | ((message[6] as number) << 16);
    const word = high | ((message[5] as number) << 8) | (message[4] as number);
    if (word !== cells[cell] || (word & maxConstantSize) !== message.length) return -1;
    const above = (sint32(message, cells[cell + 1] as number) - (cells[cell + 2] as number)) >>> 0;
    return (cells[cell + 4] as number) | Math.imul(Number(above <= (cells[cell + 3] as number) >>> 0), noSite);
  }

  add({ kind, src, dst, riid, mid, endpoints, methods }: Address, word: number, window: Window, site: number): void {
    const { at, low, span } = window;
    const mostNeeded = this.used + this.classes + 2 + endpoints + methods * methodLength;
    if (mostNeeded > maxCells || !(at >= 0 && at + 4 <= (word & maxConstantSize))) return;
    if (mostNeeded > this.cells.length) {
      const old = this.cells;
      (this.cells = new Int32Array(Math.min(2 * mostNeeded, maxCells))).set(old);
    }
    const { cells } = this;
    const source = (this.roots[(src << 3) | kind] ||= this.allot(0, this.classes));
    const server = (cells[source + dst] ||= this.allot(endpoints, 1 + endpoints));
    const endpoint = (cells[server + 1 + riid] ||= this.allot(methods, 1 + methods * methodLength));
    cells.set([word, at, low, span, site], endpoint + 1 + mid * methodLength);
  }

  private allot(first: number, length: number): number {
    const start = this.used;
    this.used += length;
    this.cells[start] = first;
    return start;
  }
}
