import { sint32 } from "../wire/bytes.js";
import { headerSize, maxConstantSize, sizeWord } from "../wire/header.js";
import { type EventKind, eventKinds, executeMethod, serverSide } from "./event.js";
import { Routes } from "./routes.js";
import type { PlannedSection, Sections } from "./sections.js";
import { Shortcuts } from "./shortcuts.js";
import type { ClassRow, MessageShape, MethodRow, PolicyTables } from "./tables.js";
import { executeTarget, methodsAt, rowsOf, shapeOf, targetByIds } from "./targets.js";
import { type Validate, Validators } from "./validator.js";

/** Everything is forgotten when this many cells are held, or half as many listed sections, so that memory is bounded. */
const maxHeld = 1 << 22;
const executeMethods: readonly MethodRow[] = [[executeMethod]];

/**
 * What to check and run for each kind of event. It is worked out from the selector tables when an event is first
 * seen: made in advance, there would be a row for every pair of classes. It is also kept dense, because with
 * thousands of rules a decision's time goes into cache misses.
 */
export class Plans {
  /** The header word that the event found last must have. */
  word = 0;
  /** The checks that its message needs beyond the header and the length. */
  validator = 0;
  /** The first is none. */
  readonly validators: (Validate | undefined)[] = [undefined];
  readonly lists: (readonly PlannedSection[])[] = [];
  readonly shortcuts: Shortcuts;
  /** From the event type, the two classes and the RIID to a row of `cells`. */
  private readonly routes = new Routes();
  /**
   * A row is pairs of cells. The first has its number of methods and where their `checks` start. Then each MID has its
   * plan, or 0 if that is not yet known, and its header word if its message needs no validator, or else 0.
   */
  private cells = new Int32Array(1024);
  private used = 2;
  private listed = 0;
  /** A header word and a validator for each method of an interface. */
  private readonly checks: number[] = [];
  private readonly checkStarts = eventKinds.map(() => new Map<readonly MethodRow[], number>());
  private readonly validatorIds = new Map<MessageShape, number>();
  private readonly tables: PolicyTables;
  private readonly sections: Sections;
  private readonly builder: Validators;

  constructor(tables: PolicyTables, sections: Sections) {
    this.tables = tables;
    this.sections = sections;
    this.shortcuts = new Shortcuts(tables.classes.length);
    this.builder = new Validators(tables.types);
  }

  /**
   * An event's plan: one more than the base of its only section, the complement of an index in `lists`, or 0 when its
   * class has no such method.
   */
  find(kind: number, src: number, dst: number, riid: number, mid: number): number {
    const row = this.routes.get(((src << 3) | kind) + 1, dst, riid) || this.addRow(kind, src, dst, riid);
    const { cells, checks } = this;
    if (mid >= (cells[row] ?? 0)) return 0;
    const check = (cells[row + 1] ?? 0) + 2 * mid;
    this.word = checks[check] ?? 0;
    this.validator = checks[check + 1] ?? 0;
    const cell = row + 2 + 2 * mid;
    const plan = cells[cell] ?? 0;
    return plan === 0 ? this.addPlan(cell, kind, src, dst, riid, mid) : plan;
  }

  /** As `find`, for a message that its header and its length prove valid. It gives 0 for any other, or if the plan is not yet known. */
  findPlain(kind: number, src: number, dst: number, message: Uint8Array): number {
    const word = sint32(message, 4);
    if (word === 0 || (word & maxConstantSize) !== message.length) return 0;
    const ids = sint32(message, 0);
    const row = this.routes.get(((src << 3) | kind) + 1, dst, ids & 0xffff);
    const { cells } = this;
    const mid = ids >>> 16;
    const cell = (row + 2 + 2 * mid) | 0;
    return mid < (cells[row] as number) && cells[cell | 1] === word ? (cells[cell] as number) : 0;
  }

  validatorOf(shape: MessageShape): number {
    let id = this.validatorIds.get(shape);
    if (id === undefined) {
      const validate = this.builder.forMessage(shape);
      this.validatorIds.set(shape, (id = validate === undefined ? 0 : this.validators.push(validate) - 1));
    }
    return id;
  }

  private serverOf(kind: EventKind, src: number, dst: number): ClassRow | undefined {
    return this.tables.classes[serverSide(kind) === "src" ? src : dst];
  }

  /** Row 0 has no methods, and stands for every endpoint that does not exist or has no known layout. */
  private addRow(kindIndex: number, src: number, dst: number, riid: number): number {
    const kind = eventKinds[kindIndex] ?? "execute";
    const server = this.serverOf(kind, src, dst);
    const methods = kind === "execute" ? executeMethods : server && methodsAt(this.tables, kind, server, riid);
    if (methods === undefined || (kind !== "execute" && methods[0]?.[1] === undefined)) return 0;

    if (this.used > maxHeld) this.forget();
    const row = this.used;
    this.used += 2 + 2 * methods.length;
    if (this.used > this.cells.length) {
      const old = this.cells;
      (this.cells = new Int32Array(2 * this.used)).set(old);
    }
    this.cells.set([methods.length, this.checksOf(kindIndex, kind, methods)], row);
    this.routes.add(((src << 3) | kindIndex) + 1, dst, riid, row);
    return row;
  }

  private checksOf(kindIndex: number, kind: EventKind, methods: readonly MethodRow[]): number {
    const known = this.checkStarts[kindIndex]?.get(methods);
    if (known !== undefined) return known;
    const start = this.checks.length;
    for (const method of methods) {
      const shape = shapeOf(this.tables, kind, method);
      if (shape === undefined) this.checks.push(sizeWord(headerSize, 0, false), 0);
      else this.checks.push(sizeWord(shape.size, shape.handles.length, kind === "error"), this.validatorOf(shape));
    }
    this.checkStarts[kindIndex]?.set(methods, start);
    return start;
  }

  private addPlan(cell: number, kindIndex: number, src: number, dst: number, riid: number, mid: number): number {
    if (2 * this.listed > maxHeld) {
      this.forget();
      return this.find(kindIndex, src, dst, riid, mid);
    }
    const kind = eventKinds[kindIndex] ?? "execute";
    const { classes } = this.tables;
    const [source, server] = [classes[src], this.serverOf(kind, src, dst)];
    const target = kind === "execute" ? executeTarget : server && targetByIds(this.tables, kind, server, riid, mid);
    if (source === undefined || target === undefined) return 0;
    const planned = this.sections.matching(kind, source.name, classes[dst]?.name, target.names);
    if (this.validator === 0) this.cells[cell + 1] = this.word;
    const [first] = planned;
    if (first?.certain === true && planned.length === 1) {
      this.addShortcut(first.base, kindIndex, src, dst, riid, mid);
      return (this.cells[cell] = first.base + 1);
    }
    this.listed += planned.length + 1;
    return (this.cells[cell] = -this.lists.push(planned));
  }

  /** For the event found last, whose only section is at `base`. */
  private addShortcut(base: number, kindIndex: number, src: number, dst: number, riid: number, mid: number): void {
    const kind = eventKinds[kindIndex] ?? "execute";
    if (kind === "execute" || this.validator !== 0) return;
    const [window, server] = [this.sections.windowAt(base), this.serverOf(kind, src, dst)];
    const methods = server && methodsAt(this.tables, kind, server, riid)?.length;
    if (window === undefined || server === undefined || methods === undefined) return;
    const address = { kind: kindIndex, src, dst, riid, mid, endpoints: rowsOf(server, kind).length, methods };
    this.shortcuts.add(address, this.word, window, this.sections.constants[base] ?? 0);
  }

  private forget(): void {
    this.routes.clear();
    this.cells.fill(0);
    this.used = 2;
    this.listed = this.lists.length = 0;
  }
}
