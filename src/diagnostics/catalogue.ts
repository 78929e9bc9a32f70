import type { Message } from "./message.js";
import { cmakeMessages } from "./messages/cmake.js";
import { goalMessages } from "./messages/goals.js";
import { initMessages } from "./messages/init.js";
import { legacyMessages } from "./messages/legacy.js";
import { lintMessages } from "./messages/lints.js";
import { policyMessages } from "./messages/policy.js";
import { runMessages } from "./messages/run.js";
import { solutionMessages } from "./messages/solutions.js";
import { sourceMessages } from "./messages/source.js";
import { specMessages } from "./messages/spec.js";
import { syntaxMessages } from "./messages/syntax.js";
import { templateMessages } from "./messages/templates.js";
import { testMessages } from "./messages/tests.js";
import { tightenMessages } from "./messages/tighten.js";

const messages = {
  ...sourceMessages,
  ...solutionMessages,
  ...templateMessages,
  ...syntaxMessages,
  ...specMessages,
  ...policyMessages,
  ...testMessages,
  ...goalMessages,
  ...legacyMessages,
  ...lintMessages,
  ...initMessages,
  ...cmakeMessages,
  ...runMessages,
  ...tightenMessages,
};

export type Code = keyof typeof messages;
export type ArgumentsOf<C extends Code> = Parameters<(typeof messages)[C]["text"]>[0];

/** Every diagnostic that the toolchain can report. Codes are stable: users name them in flags and configuration. */
export const catalogue: { readonly [C in Code]: Message<ArgumentsOf<C>> } = messages;

export function warningCodes(): string[] {
  return Object.entries(catalogue).flatMap(([code, { severity }]) => (severity === "warning" ? code : []));
}
