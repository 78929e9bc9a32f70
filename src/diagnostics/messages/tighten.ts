import { error, listOf, warning } from "../message.js";

/** Why a grant stays, and what would let it be judged. */
const causes = {
  template: ["a template has a say in its text", undefined],
  outside: ["its file is outside the project", undefined],
  "included-twice": ["`nonsecurity` is included in two places", "remove one of them"],
  unnamed: [
    "the SDK may add classes that the policy does not name",
    "declare each class with `use EDL`, in place of the macro or the SDK's includes",
  ],
  unshared: [
    "it serves a class that is not declared in every solution or branch that has this file",
    "give each solution a top-level policy file that declares its own classes",
  ],
  tested: ["a test expects an event to be granted that nothing else needs", "if the test is wrong, change it first"],
  legacy: ["it is in a security.cfg", "only PSL is rewritten"],
  faulty: ["another solution that has this file has errors", "`nk-ts check` on the whole project shows them"],
  unset: ["a variable with no value may hide what is needed", "set it with `-D`"],
  "no-init": ["a policy that has it has no init description", "give a record of its run with `--from`"],
} as const;

export type KeptCause = keyof typeof causes;

export const tightenMessages = {
  "grant-kept": warning<{ what: string; cause: KeptCause }>(
    "`tighten` leaves a grant broader than may be needed, because it cannot judge or rewrite it.",
    ({ what, cause }) => `\`${what}\` may still grant more than is needed: ${causes[cause][0]}`,
    ({ cause }) => causes[cause][1],
  ),
  "calls-not-judged": warning<{ servers: readonly string[]; started: readonly string[]; hasQueries: boolean }>(
    "`tighten` keeps the calls of the kernel and the SDK, and without a record the security queries and the starts on demand.",
    ({ servers, started, hasQueries }) =>
      `kept without judging: ${[
        ...(servers.length > 0 ? [`calls of ${listOf(servers, "and")}`] : []),
        ...(started.length > 0 ? [`who starts ${listOf(started, "and")}`] : []),
        ...(hasQueries ? ["security queries"] : []),
      ].join("; ")}`,
  ),
  "needs-from-init": warning<{ unstarted: readonly string[] }>(
    "`tighten` took what is needed from the init description, which cannot tell of all that programs do.",
    ({ unstarted }) =>
      "dynamic channels, callable handles and starts by programs are in no init description, so they lose their grants" +
      (unstarted.length > 0 ? `; nothing here starts ${listOf(unstarted, "or")}` : ""),
    "if the solution has any, give a record of a run with `--from`, or a grant under `// nk-ts: keep`",
  ),
  "grant-without-channel": warning<{ src: string; dst: string; isRemoved: boolean }>(
    "`tighten` found a binding for requests between two classes that the init description does not connect.",
    ({ src, dst, isRemoved }) =>
      `\`${src}\` has no channel to \`${dst}\`, so ${isRemoved ? "this grant is removed" : "this rule may not be needed"}`,
    ({ isRemoved }) => (isRemoved ? "if the channel is made at run time, write `// nk-ts: keep` above it" : undefined),
  ),
  "broad-rule": warning<{ example: string }>(
    "A condition or a stateful rule, which `tighten` leaves alone, can grant an event that is not needed.",
    ({ example }) => `these rules can grant more than is needed, such as \`${example}\``,
    "any rule that passes grants, with or without `grant ()`; add selectors by hand",
  ),
  "channel-not-recorded": warning<{ id: string; src: string; dst: string }>(
    "The records given to `tighten` have no request on a channel of the init description.",
    ({ id, src, dst }) => `no request of \`${src}\` to \`${dst}\` was recorded, so \`${id}\` is not taken as needed`,
    "record a run that uses the channel, or remove it",
  ),
  "faulty-record": error<{ problem: string }>(
    "A file given to `tighten --from` is not a record of this solution.",
    ({ problem }) => `cannot use this record: ${problem}`,
    "`nk-ts run --record FILE` writes one",
  ),
  "not-tightened": error<{ problem: string }>(
    "The tightened policy fails one of the checks that `tighten` makes. No patch is given.",
    ({ problem }) => `the policy is left as it is: ${problem}`,
  ),
};
