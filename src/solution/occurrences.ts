import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { listOf } from "../diagnostics/message.js";
import { identityOf } from "../diagnostics/reporter.js";
import { kindOf } from "../source/file-kind.js";
import { groupBy } from "../source/group-by.js";
import type { Assumption } from "./cmake/facts.js";
import { tellingApart } from "./names.js";
import type { Session } from "./session.js";
import type { Solution } from "./solution.js";

/**
 * The diagnostics of several sessions, each once. One that occurs in only some of a project's solutions says in which.
 * `solutions` are all that the paths mean, and `opened` the sessions that checked some of them.
 */
export function mergeDiagnostics(
  opened: ReadonlyMap<Session, readonly Solution[]>,
  solutions: readonly Solution[],
): Diagnostic[] {
  const occurrences = [...opened.keys()].flatMap((session) =>
    session.reporter.diagnostics.map((diagnostic) => ({ diagnostic, session })),
  );
  const families = groupBy(solutions, familyOf);
  const notes = new Map<string, string>();
  const numbers = new Map([...opened.keys()].map((session, index) => [session, index]));

  function noteOn(path: string, sessions: readonly Session[]): string {
    const reading = (among: readonly Session[]): Solution[] =>
      among.flatMap((session) => (opened.get(session) ?? []).filter((it) => reads(it, path)));
    const having = reading(sessions);
    const [first] = having;
    if (first === undefined) return "";
    const family = families.get(familyOf(first)) ?? [];
    const readers = reading([...opened.keys()]).filter((it) => familyOf(it) === familyOf(first));
    const lacking = readers.filter((it) => !having.includes(it));
    const isUsual = family[0] === undefined || having.includes(family[0]);
    if (lacking.length === 0 && isUsual) return "";
    const own = having.filter((it) => familyOf(it) === familyOf(first));
    const others = lacking.length > 0 ? lacking : family.filter((it) => !own.includes(it));
    const options = tellingApart(originsOf(own), originsOf(others));
    if (options !== undefined) return ` (with ${options.map(describe).join(", ")})`;
    return ` (in ${listOf(
      own.map(({ name }) => name),
      "and",
    )})`;
  }

  return [...groupBy(occurrences, ({ diagnostic }) => identityOf(diagnostic)).values()].map((same) => {
    const { diagnostic } = same.find((it) => it.diagnostic.severity === "error") ?? same[0];
    const sessions = same.map(({ session }) => session);
    const { path } = diagnostic.location;
    const key = `${path}\0${sessions.map((it) => numbers.get(it)).join()}`;
    const note = notes.get(key) ?? (opened.size > 1 ? noteOn(path, sessions) : "");
    notes.set(key, note);
    return note === "" ? diagnostic : { ...diagnostic, message: diagnostic.message + note };
  });
}

function describe({ name, value }: Assumption): string {
  if (value === undefined) return `any other \`${name}\``;
  return value === "" ? `no \`${name}\`` : `\`${name}=${value}\``;
}

/** The solutions between which options choose: those of one CMake project, or the branches of one pair of files. */
function familyOf({ plan: { images, init, policy } }: Solution): string {
  return images[0]?.project ?? `\0${init ?? ""}\0${policy ?? ""}`;
}

function originsOf(solutions: readonly Solution[]): Solution["plan"]["origins"] {
  return solutions.flatMap(({ plan }) => plan.origins);
}

/** In a session that several solutions share, only their own files can be told apart. */
function reads({ plan, session, text }: Solution, path: string): boolean {
  if (plan.images.length > 0) return session.workspace.sources.used.has(path) || kindOf(path) === undefined;
  return path === plan.init || text?.files.includes(path) === true;
}
