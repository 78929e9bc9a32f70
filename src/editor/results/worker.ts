// The process that runs tests or goals for the language server, one order at a time.
import type { Location } from "../../diagnostics/diagnostic.js";
import { formatLocation, locate } from "../../diagnostics/span.js";
import { testPolicy } from "../../operations/test.js";
import { printable } from "../../runtime/printable.js";
import { openProject } from "../../solution/open.js";
import type { Project } from "../../solution/project.js";
import { withDistinctPolicies } from "../../solution/solution.js";
import { groupBy } from "../../source/group-by.js";
import { reasonOf } from "../../source/host.js";
import { Files } from "../files.js";
import type { Answer, Note, Order } from "./protocol.js";

interface Result extends Note {
  readonly solution: string;
}

/** Unlike `nk-ts test`, it runs the sound policies of a project that also has faulty ones. */
async function testResults(project: Project): Promise<Result[]> {
  const tested = project.solutions().filter(({ text }) => text?.declarations.some(({ node }) => node.kind === "suite"));
  const results: Result[] = [];
  for (const { name: solution, policy: loaded } of withDistinctPolicies(tested)) {
    if (loaded === undefined) continue;
    const add = (location: Location, text: string): number => results.push({ solution, location, text });
    const [unset] = loaded.context.text.unsetVariables;
    if (!loaded.isSound || unset !== undefined) {
      const reason = unset === undefined ? "the policy has errors" : `${unset.text} has no value`;
      for (const { span } of loaded.policy.suites.flatMap(({ tests }) => tests))
        add(locate(span), `not run: ${reason}`);
      continue;
    }
    for (const { location, failure } of await testPolicy(loaded.policy)) {
      add(location, failure === undefined ? "passed" : `failed at line ${failure.location.line}`);
      if (failure) add(failure.location, `expected ${failure.expected}, got ${failure.actual}: ${failure.explanation}`);
    }
  }
  return results;
}

/** Where solutions agree, they get one note. Where they do not, each note names its own. */
function merged(results: readonly Result[]): Note[] {
  return [...groupBy(results, ({ location }) => formatLocation(location)).values()].flatMap((here) => {
    const byText = [...groupBy(here, ({ text }) => text).values()];
    return byText.map(([{ location, text, solution }, ...others]) => {
      const names = others.length === 0 ? solution : `${solution} and ${others.length} more`;
      return { location, text: printable(byText.length === 1 ? text : `${text} (${names})`) };
    });
  });
}

async function answer({ job, root, texts }: Order): Promise<Answer> {
  try {
    const project = openProject([root], { host: new Files(texts) }, false);
    return { notes: merged(job === "tests" ? await testResults(project) : []) };
  } catch (failure) {
    return { failure: reasonOf(failure) };
  }
}

process.on("message", (order: Order) => void answer(order).then((it) => process.send?.(it)));
process.on("disconnect", () => process.exit());
