import type { Section } from "../../policy/ir.js";
import type { EventKind, EventNames } from "../../runtime/security/event.js";
import type { ClassRow } from "../../runtime/security/tables.js";
import { executeTarget, type Target, targetByNames } from "../../runtime/security/targets.js";
import { groupBy } from "../../source/group-by.js";
import { looseAccessOf, routeOf } from "./access.js";
import { Calls, formatCall } from "./calls.js";
import { type Verdict, verdictOf } from "./outcomes.js";
import type { Rulebook } from "./rulebook.js";
import { other, type Scope } from "./scopes.js";

/** Equal cells are one object. */
export interface Cell {
  /** `always` and `never` hold for every valid message and every state. `conditional` promises nothing. */
  readonly verdict: Verdict;
  /** Indexes in the policy's sections. */
  readonly bindings: readonly number[];
}

export interface MethodRow extends EventNames {
  readonly server: string;
  readonly label: string;
  /** It has no description, so it goes by name. A name that ends in `*` stands for any that no other row has. */
  readonly opaque: boolean;
}

/** Each list has a cell for each class as the client, in the order of the classes. */
export type CallRow = MethodRow & Readonly<Record<"request" | "response" | "error", readonly Cell[]>>;

export interface Matrix {
  readonly calls: readonly CallRow[];
  /** With a cell for each class as the one that starts it. */
  readonly starts: readonly { readonly started: string; readonly execute: readonly Cell[] }[];
  readonly queries: readonly (MethodRow & { readonly security: Cell })[];
}

/** The most cells that a matrix may have: its classes times its rows of methods and starts. */
export const maxCells = 250_000;

/** Undefined when it would have more than `maxCells`. */
export function buildMatrix(rulebook: Rulebook): Matrix | undefined {
  const { classes } = rulebook.tables;
  const methods = methodsOf(rulebook, maxCells / classes.length - classes.length);
  if (methods === undefined) return undefined;
  const cellOf = cellMaker(rulebook);
  const cells = (kind: EventKind, server: string, target: Target): Cell[] =>
    classes.map(({ name }) => cellOf(kind, name, server, target));
  const calls = methods.request.map(({ row, target }): CallRow => {
    const [request = [], response = [], error = []] = (["request", "response", "error"] as const).map((kind) =>
      cells(kind, row.server, target),
    );
    return { ...row, request, response, error };
  });
  return {
    calls: [...groupBy(calls, ({ server }) => server).values()].flatMap(withoutEchoes),
    starts: classes.map(({ name }) => ({ started: name, execute: cells("execute", name, executeTarget) })),
    queries: methods.security.map(({ row, target }) => ({
      ...row,
      security: cellOf("security", "", row.server, target),
    })),
  };
}

type Methods = Record<"request" | "security", { row: MethodRow; target: Target }[]>;

function methodsOf(rulebook: Rulebook, most: number): Methods | undefined {
  const calls = new Calls([rulebook]);
  const methods: Methods = { request: [], security: [] };
  const add = (kind: keyof Methods, server: ClassRow, given: EventNames): void => {
    const target = targetByNames(rulebook.tables, kind, server, given);
    const label = formatCall(given);
    if (target)
      methods[kind].push({ row: { server: server.name, ...target.names, label, opaque: !target.shape }, target });
  };
  for (const server of rulebook.tables.classes) {
    for (const kind of ["request", "security"] as const) {
      for (const given of calls.of(rulebook, kind, server)) {
        add(kind, server, given);
        if (methods.request.length > most || methods.security.length > maxCells) return undefined;
      }
    }
  }
  return most < 0 ? undefined : methods;
}

function cellMaker(rulebook: Rulebook): (kind: EventKind, client: string, server: string, target: Target) => Cell {
  const sectionIds = new Map<Section, number>(rulebook.policy.sections.map((section, index) => [section, index]));
  const idsOf = ({ sections }: Scope): number[] => sections.map((section) => sectionIds.get(section) ?? -1);
  const known = new Map<string, Cell>();
  return (kind, client, server, target) => {
    const { outcomes, scopes } = looseAccessOf(rulebook, routeOf(kind, client, server, target));
    const key = `${outcomes} ${scopes.map(({ sections }) => sectionIds.get(sections[0])).join()}`;
    const cell = known.get(key) ?? {
      verdict: verdictOf(outcomes),
      bindings: scopes.flatMap(idsOf).sort((a, b) => a - b),
    };
    known.set(key, cell);
    return cell;
  };
}

/** Leaves out the opaque endpoints of one server that the row for any other endpoint already speaks for. */
function withoutEchoes(rows: readonly CallRow[]): CallRow[] {
  const rest = rows.filter(({ endpoint }) => endpoint === other);
  const [remainder] = rest;
  if (remainder === undefined || rest.length > 1) return [...rows];
  const echoes = (row: CallRow): boolean =>
    row.opaque &&
    (["request", "response", "error"] as const).every((kind) =>
      row[kind].every((it, at) => it === remainder[kind][at]),
    );
  return [...groupBy(rows, ({ endpoint }) => endpoint).values()].flatMap((group) =>
    group[0] !== remainder && group.every(echoes) ? [] : group,
  );
}
