import { error, listOf, warning } from "../message.js";

export const goalMessages = {
  "bad-goal": error<{ problem: string; hint?: string }>(
    "A goal says something that has no meaning, or that no event can match.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
  "ambiguous-constant": error<{ name: string; candidates: readonly string[] }>(
    "A goal names a constant that several IDL packages define with different values.",
    ({ name }) => `several packages define \`${name}\``,
    ({ candidates }) => `write ${listOf(candidates, "or")}`,
  ),
  "unused-goals": warning(
    "A goals file has no top-level policy in its folder, so it applies to no solution.",
    "these goals apply to no solution, and were checked only for their syntax",
    "put the file beside a top-level policy, or give it to `nk-ts verify` with `--goals`",
  ),
  "no-goals": error(
    "`nk-ts verify` found nothing to prove.",
    "there are no goals here",
    "write them in a `.goals` file beside the top-level policy, or name one with `--goals`",
  ),
  "empty-goal": warning<{ why: string }>(
    "A goal is proved, but only because what it speaks of never happens.",
    ({ why }) => `this goal holds only because ${why}`,
  ),
};
