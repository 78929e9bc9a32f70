// What is shown beside the text: each test's result, each goal's verdict, and who may call each method.
import type { CancellationToken } from "vscode-languageserver";
import { kindOf } from "../../source/file-kind.js";
import type { Analysis } from "../analysis.js";
import type { Projects } from "../projects.js";
import type { Note } from "../results/protocol.js";
import type { Results } from "../results/results.js";
import { callersOf } from "./callers.js";
import { openable } from "./navigation.js";

const mostCallers = 6;

function callerNotes(analysis: Analysis, path: string): Note[] {
  const methods = analysis.mentionsIn(path).filter(({ targets }) => targets()[0]?.method);
  const places = new Set(openable(methods.map(({ location }) => location)));
  return methods.flatMap(({ location, targets }) => {
    const solutions = places.has(location) ? targets().flatMap((named) => callersOf(analysis, named)) : [];
    if (solutions.length === 0 || solutions.some((it) => it.places === undefined)) return [];
    const all = solutions.flatMap((it) => it.places ?? []);
    const names = [...new Set(all.flatMap(({ always, sometimes }) => [...always, ...sometimes]))];
    const more = names.length > mostCallers ? ` and ${names.length - mostCallers} more` : "";
    const doubt = solutions.some((it) => it.mayLackRules) ? " (without the SDK's rules)" : "";
    return { location, text: `may be called by ${names.slice(0, mostCallers).join(", ") || "no one"}${more}${doubt}` };
  });
}

export async function notesOn(
  path: string,
  projects: Projects,
  results: Results,
  token: CancellationToken,
): Promise<Note[]> {
  const [analysis, kind] = [projects.analysisOf(path), kindOf(path)];
  if (analysis === undefined) return [];
  if (kind === "idl") return callerNotes(analysis, path);
  const job =
    kind === "goals" ? "goals" : kind === "psl" && /\bsequence\b/.test(analysis.textOf(path)) ? "tests" : undefined;
  const notes = job === undefined ? [] : await results.of(job, analysis.root, token);
  return notes.filter(({ location }) => projects.files.realPath(location.path) === projects.files.realPath(path));
}
