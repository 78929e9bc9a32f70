// The methods of a process class. Those of an opaque part are endless, but a policy tells only a few kinds apart.
import type { ClassTables } from "../../policy/tables.js";
import { type EventKind, type EventNames, serverSide } from "../../runtime/security/event.js";
import type { ClassRow } from "../../runtime/security/tables.js";
import { allTargets } from "../../runtime/security/targets.js";
import { groupBy } from "../../source/group-by.js";
import type { Rulebook } from "./rulebook.js";
import { other, type Scope } from "./scopes.js";

type Key = keyof EventNames;

/** Some names that are known, and the others that an event has to give. */
interface Seed {
  readonly given: EventNames;
  readonly known: EventNames;
  readonly open: readonly Key[];
  /** How the first open name starts. */
  readonly prefix: string;
}

/** Requests, responses and errors are about the same methods. */
function familyOf(kind: EventKind): EventKind {
  return kind === "response" || kind === "error" ? "request" : kind;
}

/** Lists calls finely enough for all the given policies: none of them tells apart two events of one call. */
export class Calls {
  readonly #scopes: ReadonlyMap<string, readonly Scope[]>;

  constructor(rulebooks: readonly Rulebook[]) {
    this.#scopes = groupBy(
      rulebooks.flatMap(({ scopes }) => scopes),
      ({ event, selectors }) => `${familyOf(event)} ${selectors[serverSide(event)] ?? other}`,
    );
  }

  /** The scopes that name this server, and those that name none. */
  scopesOf(kind: EventKind, server: string): Scope[] {
    return [server, other].flatMap((name) => this.#scopes.get(`${familyOf(kind)} ${name}`) ?? []);
  }

  /** What to give `targetByNames` for each call. A name that ends in `*` stands for any that the policies lack. */
  *of({ tables, sdk }: Rulebook, kind: EventKind, server: ClassRow): Generator<EventNames> {
    const described = new Set((kind === "security" ? server.security : server.endpoints)?.map(([name]) => name));
    let scopes: Scope[] | undefined;
    for (const seed of seedsOf(tables, kind, server)) {
      const { given, known, open, prefix } = seed;
      if (open.length === 0) {
        yield given;
        continue;
      }
      const asked = open.filter((key) => key === "interface" || key === "component");
      const fitting = (scopes ??= this.scopesOf(kind, server.name)).filter(
        ({ selectors }) =>
          asked.every((key) => sdk.mayServe(server.name, selectors[key])) &&
          Object.entries(known).every(([key, name]) => name === undefined || (selectors[key as Key] ?? name) === name),
      );
      for (const names of split(fitting, given, open, prefix)) {
        const row = kind === "security" ? (names.method ?? "").replace(/\.?[^.]*$/, "") : (names.endpoint ?? "");
        // A name belongs to the described endpoint that has it, and otherwise to the opaque remainder.
        const isRemainder = known.interface === undefined;
        if (isRemainder ? !described.has(row) : kind !== "security" || row === prefix.slice(0, -1)) yield names;
      }
    }
  }
}

function seedsOf(tables: ClassTables, kind: EventKind, server: ClassRow): Seed[] {
  if (kind === "execute") return [{ given: {}, known: {}, open: [], prefix: "" }];
  const isQuery = kind === "security";
  const described = ((isQuery ? server.security : server.endpoints) ?? []).flatMap((row) =>
    allTargets(tables, kind, { name: server.name, endpoints: [row], security: [row] }).map(({ names }): Seed => {
      const holes = (isQuery ? (["method"] as const) : (["method", "component"] as const)).filter((key) => !names[key]);
      const given = { endpoint: names.endpoint, method: names.method };
      return { given, known: names, open: holes, prefix: isQuery && row[0] !== "" ? `${row[0]}.` : "" };
    }),
  );
  const open: Key[] = isQuery ? ["method", "interface"] : ["endpoint", "method", "interface", "component"];
  return [...described, ...(server.opaquePrefixes ?? []).map((prefix) => ({ given: {}, known: {}, open, prefix }))];
}

/** Gives each open name every value that a scope which still fits asks for, and then one that none asks for. */
function* split(
  scopes: readonly Scope[],
  given: EventNames,
  open: readonly Key[],
  prefix: string,
): Generator<EventNames> {
  const [key, ...rest] = open;
  if (key === undefined) {
    yield given;
    return;
  }
  const groups = groupBy(scopes, ({ selectors }) => selectors[key]);
  const indifferent = groups.get(undefined) ?? [];
  for (const [name, group] of groups) {
    if (name?.startsWith(prefix)) yield* split([...group, ...indifferent], { ...given, [key]: name }, rest, "");
  }
  yield* split(indifferent, { ...given, [key]: prefix + other }, rest, "");
}

/** `endpoint.Method`, with the interface and component of an opaque one where a binding cares about them. */
export function formatCall({ endpoint, method, interface: served, component }: EventNames): string {
  const name = [endpoint, method].filter((part) => part !== undefined).join(".");
  const extras = Object.entries({ interface: served, component }).flatMap(([key, value]) =>
    value === undefined || value === other ? [] : `${key}=${value}`,
  );
  return name + (extras.length > 0 ? ` (${extras.join(" ")})` : "");
}
