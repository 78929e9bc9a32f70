import { createMemoryHost } from "../../src/index.js";
import { Session } from "../../src/solution/session.js";
import { brief } from "../support/compile.js";

/** The text that the parser would get of the first file, with what was reported on the way. */
export function expand(files: Record<string, string>, variables: Record<string, string | true> = {}) {
  const path = Object.keys(files)[0]!;
  const session = Session.start(
    { host: createMemoryHost(files), variables },
    { paths: [path], generating: false, indexing: false },
  );
  return { text: session.workspace.sources.load(path)?.text, faults: session.reporter.diagnostics.map(brief) };
}
