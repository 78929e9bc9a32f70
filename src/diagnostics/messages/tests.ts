import { didYouMean, error, type Unknown, warning } from "../message.js";

export const testMessages = {
  "unknown-process": error<Unknown>(
    "A test case names something that is neither a variable nor a declared process class.",
    ({ name }) => `\`${name}\` is neither a variable nor a process class`,
    didYouMean,
  ),
  "bad-test-case": error<{ problem: string; hint?: string }>(
    "A test case does not describe one event.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
  "value-too-long": error<{ length: number; unit: string; type: string }>(
    "A value in a test is longer than its IDL type allows.",
    ({ length, unit, type }) => `${length} ${unit} do not fit \`${type}\``,
  ),
  "cannot-generate": error<{ problem: string; hint: string }>(
    "`nk-ts test --generate` cannot include the policy, or would replace a file that it did not write.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
  "tests-apart": warning<{ lack: string; flags: readonly string[] }>(
    "Generated tests do not find their policy, or its values, without flags.",
    ({ lack }) => `by itself, this file does not find ${lack}`,
    ({ flags }) => `run the tests with \`${flags.join(" ")}\`, or put that into \`nk.config.yaml\``,
  ),
  "no-tests": error<{ filter: string | undefined }>(
    "Tests were to be run, and there are none.",
    ({ filter }) => (filter === undefined ? "no PAL tests found" : `no PAL test has \`${filter}\` in its name`),
    ({ filter }) =>
      filter === undefined
        ? "`nk-ts test --generate FILE.psl` writes tests of what a policy does at present"
        : undefined,
  ),
};
