import type { Reporter } from "../diagnostics/reporter.js";
import { placeOf, type Span } from "../diagnostics/span.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { ChannelConstants } from "./channel-constant.js";
import type { Connection, Locator, TaskEntry } from "./model.js";
import { checkQuotes } from "./values.js";

const keys = ["connections", "cmake_generated_connections"] as const;

/** The headers that a task's connections name. */
export function includesOf(entry: TaskEntry): string[] {
  return keys
    .flatMap((key) => entry[key] ?? [])
    .flatMap(({ id }) => (typeof id === "string" ? [] : (id.include ?? [])));
}

/** A task's channels. One that is listed twice counts once, but one id cannot lead to two tasks. */
export function connectionsOf(
  entry: TaskEntry,
  at: Locator,
  constants: ChannelConstants,
  reporter: Reporter,
): Connection[] {
  const seen = new Map<string, { target: string; span: Span }>();
  return keys.flatMap((key) =>
    (entry[key] ?? []).flatMap(({ id: given, target }, index) => {
      const idAt: Locator = (...steps) => at(key, index, "id", ...steps);
      const span = idAt();
      const value = typeof given === "string" ? given : constants.valueOf(given, idAt);
      const id = typeof given === "string" ? given : (value ?? given.var);
      const first = seen.get(id);
      checkQuotes(id, span, reporter);
      if (!/^\s*[^\s\0][^\0]*$/.test(id))
        reporter.report("yaml-schema", span, { problem: "a channel's name cannot be empty or hold a zero byte" });
      if (first === undefined) {
        seen.set(id, { target, span });
      } else if (first.target === target) {
        reporter.report("repeated-channel", span, { id, first: placeOf(first.span) });
        return [];
      } else if (!hasUnsetVariable(first.target + target)) {
        reporter.report("duplicate-name", span, { what: "channel", name: id, first: placeOf(first.span) });
      }
      return { id, isIdKnown: value !== undefined && !hasUnsetVariable(id), target, span: at(key, index, "target") };
    }),
  );
}
