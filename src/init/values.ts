// Checks of single values in a task's entry that a schema cannot express.
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import { bootArgument } from "../kernel/boot-argument.js";
import type { WaitFor } from "../kernel/einit.js";
import { reportForeignName, reportStrayCharacter } from "../syntax/look-alikes.js";
import type { Locator, TaskEntry } from "./model.js";

const maxArgument = 1024;
const maxVariable = 65_524;
const milliseconds = new Map(
  Object.entries({ ns: 1e-6, us: 1e-3, ms: 1, s: 1000, sec: 1000, min: 60_000, h: 3_600_000 }),
);

/** Names the cause when a name holds a character that only looks right. */
export function isPlainName(name: string, span: Span, reporter: Reporter): boolean {
  const [odd] = /\P{ASCII}/u.exec(name) ?? [];
  if (odd !== undefined && /\p{L}/u.test(odd)) reportForeignName(name, span, reporter);
  else if (odd !== undefined) reportStrayCharacter(odd, span, reporter);
  return odd === undefined;
}

/** A path or a channel's name may be in any script, but curly quotes around it were meant as quotes. */
export function checkQuotes(text: string, span: Span, reporter: Reporter): void {
  if (/^[\u2018-\u201f\u00ab]/.test(text)) reportStrayCharacter(text.charAt(0), span, reporter);
}

function checkText(what: string, text: string, limit: number, span: Span, reporter: Reporter): string {
  const size = Buffer.byteLength(text);
  if (size > limit && !hasUnsetVariable(text)) reporter.report("value-too-large", span, { what, size, limit });
  if (text.includes("\0")) reporter.report("yaml-schema", span, { problem: `${what} cannot hold a zero byte` });
  if (text.replace(bootArgument, "").includes("${BOOTARG")) {
    reporter.report("yaml-schema", span, { problem: "expected `${BOOTARG:name}` or `${BOOTARG:name:=default}`" });
  }
  return text;
}

export function argumentsOf({ args }: TaskEntry, at: Locator, reporter: Reporter): string[] {
  return (args ?? []).map((text, index) => checkText("this argument", text, maxArgument, at("args", index), reporter));
}

export function environmentOf({ env }: TaskEntry, at: Locator, reporter: Reporter): Record<string, string> {
  const variables = Object.entries(env ?? {}).map(([name, text]) => {
    const span = at("env", name);
    if (!/^[^=\0]+$/.test(name))
      reporter.report("yaml-schema", span, { problem: `\`${name}\` cannot name a variable` });
    return [name, checkText(`the value of \`${name}\``, text ?? "", maxVariable, span, reporter)] as const;
  });
  return Object.fromEntries(variables);
}

export function waitOf({ wait_for: wait }: TaskEntry, at: Locator, reporter: Reporter): WaitFor | undefined {
  if (wait === undefined || wait === null) return undefined;
  if (typeof wait === "string") return { event: wait };
  if (typeof wait.timeout !== "string" || hasUnsetVariable(wait.timeout)) return { event: wait.event };
  return { event: wait.event, timeout: durationOf(wait.timeout, at("wait_for", "timeout"), reporter) };
}

/** In milliseconds. */
export function durationOf(text: string, span: Span, reporter: Reporter): number {
  const [, count, unit = ""] = /^(\d{1,12}(?:\.\d{1,9})?) ?([a-z]+)$/.exec(text) ?? [];
  const duration = Math.ceil(Number(count) * (milliseconds.get(unit) ?? NaN));
  if (Number.isNaN(duration))
    reporter.report("yaml-schema", span, {
      problem: "expected a duration with its unit, such as `100ms`, `5s` or `5min`",
    });
  return duration;
}
