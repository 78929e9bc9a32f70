import type { Span } from "../../diagnostics/span.js";
import type { Part, Unit } from "./c-sources.js";
import { type Place, textAt } from "./constants.js";

export interface Call {
  readonly kind: "connect" | "register" | "endpoint";
  /** Of the argument that holds the name. */
  readonly span: Span;
  /** Undefined when it is not known. */
  readonly name: string | undefined;
  /** For an endpoint, the channel that its handle was last connected to in the same function, if that is known. */
  readonly channel: string | undefined;
}

const call = /\bServiceLocator(Connect|Register|GetRiid)\s*\(/g;
const kinds = new Map<string | undefined, Call["kind"]>([
  ["Connect", "connect"],
  ["Register", "register"],
  ["GetRiid", "endpoint"],
]);

/** The calls of the Service Locator that are surely compiled. */
export function callsIn(unit: Unit): Call[] {
  const parts = [...unit.parts].filter((part) => part.file.text.includes("ServiceLocator") && unit.surelyHas(part));
  return parts.flatMap((part) => callsInPart(unit, part));
}

function callsInPart(unit: Unit, part: Part): Call[] {
  const { scanned, file } = part;
  const { code } = scanned;
  const connections: { handle: string | undefined; name: string | undefined; at: number }[] = [];
  const functionAt = (at: number): number | undefined =>
    scanned.blocksAt(at).find(({ kind }) => kind === "code")?.start;
  return [...code.matchAll(call)].flatMap(({ 0: head, 1: verb, index: at }): Call[] => {
    const kind = kinds.get(verb) ?? "connect";
    const [first, second] = scanned.argumentsAt(at + head.length).map((it): Place => ({ part, ...it }));
    const argument = kind === "endpoint" ? second : first;
    if (first === undefined || argument === undefined || scanned.directiveAt(at) !== undefined) return [];
    const isSure = !scanned.isConditional(at);
    const name = isSure ? textAt(unit, argument) : undefined;
    if (kind === "connect") {
      const handle = /((?:[\w.]|->)+)\s*[={(]\s*$/.exec(code.slice(Math.max(0, at - 100), at))?.[1];
      connections.push({ handle, name, at });
    }
    const handle = code.slice(first.start, first.end);
    const last = kind === "endpoint" ? connections.findLast((it) => it.handle === handle) : undefined;
    const channel = last !== undefined && functionAt(last.at) === functionAt(at) ? last.name : undefined;
    return isSure ? [{ kind, span: file.span(argument.start, argument.end), name, channel }] : [];
  });
}

/** A program that starts others may give them, and itself, channels that no init description lists. */
export function makesChannels(unit: Unit): boolean {
  return [...unit.parts].some(
    (part) => part.file.text.includes("EntityConnect") && part.scanned.code.includes("EntityConnect"),
  );
}
