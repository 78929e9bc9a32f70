// Lays cases out as PAL.
import { groupBy } from "../../source/group-by.js";
import { lastPart } from "../../spec/model.js";
import { formatCall } from "../access/calls.js";
import type { EventType } from "../proof/runs/event-types.js";
import { palText } from "../proof/traces/values.js";

export interface Case {
  /** With no expectation: the module gives that in the end. */
  readonly event: string;
  readonly title: string | undefined;
  /** The event that it is, or that it is a neighbour of. */
  readonly type?: EventType;
}

/** A state, with the cases that leave it as it is and the states that one more event leads to. */
export interface Point {
  readonly step: Case | undefined;
  /** Its step shows something by itself. */
  isKept: boolean;
  readonly cases: Case[];
  readonly next: Point[];
}

export interface Sequence {
  readonly name: string;
  readonly cases: readonly Case[];
}

export interface Suite {
  readonly name: string;
  readonly setup: readonly Case[];
  readonly sequences: readonly Sequence[];
}

const headings = {
  request: "requests to",
  response: "responses of",
  error: "errors of",
  security: "security queries of",
};

function headingOf({ type }: Case): string {
  return type === undefined || type.kind === "execute" ? "starts" : `${headings[type.kind]} ${type.server.className}`;
}

function stepName({ type }: Case): string {
  if (type?.kind === "execute") return `a start of ${lastPart(type.server.className)}`;
  const call = type ? formatCall({ method: type.target.names.method }) : "";
  return type?.kind === "response" || type?.kind === "error" ? `the ${type.kind} of ${call}` : call;
}

/** `A, B 3 times, C`, cut short at its start. */
function nameOf(steps: readonly Case[]): string {
  const parts: { name: string; count: number }[] = [];
  for (const name of steps.map(stepName)) {
    const last = parts.at(-1);
    if (last?.name === name) last.count++;
    else parts.push({ name, count: 1 });
  }
  const shown = parts.slice(-4).map(({ name, count }) => (count > 1 ? `${name} ${count} times` : name));
  return `${parts.length > 4 ? "..., " : ""}${shown.join(", ")}`;
}

/** A sequence for each server in the first state, and one for each way from there. A state's cases are given once. */
export function sequencesOf(root: Point): Sequence[] {
  const sequences: Sequence[] = [...groupBy(root.cases, headingOf)].map(([name, cases]) => ({ name, cases }));
  const isNeeded = (point: Point): boolean => point.isKept || point.cases.length > 0 || point.next.some(isNeeded);
  const visit = (point: Point, steps: readonly Case[], before: readonly Case[]): void => {
    const next = point.next.filter(isNeeded);
    const cases = point === root ? [] : [...before, ...point.cases];
    if (next.length === 0 && point !== root) sequences.push({ name: nameOf(steps), cases });
    for (const [at, child] of next.entries()) {
      const step = child.step ? [child.step] : [];
      visit(
        child,
        [...steps, ...step],
        [...(at === 0 ? cases : steps.map((it) => ({ ...it, title: undefined }))), ...step],
      );
    }
  };
  visit(root, [], []);
  return sequences;
}

/** `isGranted` is asked of each case of each sequence, in order. Every start in a setup is granted. */
export function printSuite(
  { name, setup, sequences }: Suite,
  isGranted: (sequence: number, at: number) => boolean | undefined,
): string {
  const line = ({ event, title }: Case, granted: boolean | undefined): string => {
    const expectation = granted === undefined ? "any" : granted ? "grant" : "deny";
    return title === undefined
      ? granted
        ? event
        : `${expectation} ${event}`
      : `${expectation} ${palText(title)} ${event}`;
  };
  const block = (head: string, lines: readonly string[]): string => `${head} {\n${lines.join("\n")}\n}`;
  const counts = new Map<string, number>();
  const parts = sequences.map(({ name: wanted, cases }, index) => {
    const count = (counts.get(wanted) ?? 0) + 1;
    counts.set(wanted, count);
    const title = palText(count === 1 ? wanted : `${wanted} (${count})`);
    return block(
      `sequence ${title}`,
      cases.map((it, at) => line(it, isGranted(index, at))),
    );
  });
  const first =
    setup.length > 0
      ? [
          block(
            "setup",
            setup.map((it) => line(it, true)),
          ),
        ]
      : [];
  return block(`assert ${palText(name)}`, [[...first, ...parts].join("\n\n")]);
}
