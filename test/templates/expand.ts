import { createMemoryHost } from "../../src/index.js";
import { Session } from "../../src/solution/session.js";
import { brief } from "../support/compile.js";

export function sessionOf(files: Record<string, string>, variables: Record<string, string | true> = {}) {
  return Session.start(
    { host: createMemoryHost(files), variables },
    { paths: Object.keys(files).slice(0, 1), generating: false, indexing: false },
  );
}

/** The text that the parser would get of the first file, with what was reported on the way. */
export function expand(files: Record<string, string>, variables: Record<string, string | true> = {}) {
  const path = Object.keys(files)[0]!;
  const session = sessionOf(files, variables);
  return { text: session.workspace.sources.load(path)?.text, faults: session.reporter.diagnostics.map(brief) };
}
