import type { Message } from "./message.js";
import { initMessages } from "./messages/init.js";
import { policyMessages } from "./messages/policy.js";
import { sourceMessages } from "./messages/source.js";
import { specMessages } from "./messages/spec.js";
import { syntaxMessages } from "./messages/syntax.js";
import { testMessages } from "./messages/tests.js";

const messages = {
  ...sourceMessages,
  ...syntaxMessages,
  ...specMessages,
  ...policyMessages,
  ...testMessages,
  ...initMessages,
};

export type Code = keyof typeof messages;
export type ArgumentsOf<C extends Code> = Parameters<(typeof messages)[C]["text"]>[0];

/** Every diagnostic that the toolchain can report. Codes are stable: users name them in flags and configuration. */
export const catalogue: { readonly [C in Code]: Message<ArgumentsOf<C>> } = messages;

export function warningCodes(): string[] {
  return Object.entries(catalogue).flatMap(([code, { severity }]) => (severity === "warning" ? code : []));
}
