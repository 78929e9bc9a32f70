import { firstPalSid } from "../../../policy/pal/processes.js";
import {
  type EventNames,
  kernelClass,
  type Party,
  type SecurityEvent,
  serverSide,
} from "../../../runtime/security/event.js";
import type { Target } from "../../../runtime/security/targets.js";
import { lastPart } from "../../../spec/model.js";
import { other } from "../../access/scopes.js";
import type { EventType } from "../runs/event-types.js";
import type { EventMove, Runs } from "../runs/runs.js";
import { bornIn, type ConcreteStep } from "./concrete.js";
import { palMessage } from "./values.js";

/** One line of a trace. What PAL cannot say is a comment. */
export interface Line {
  readonly text: string;
  /** Its message is still in the text. */
  readonly event?: { readonly move: EventMove; readonly given: SecurityEvent };
  /** The SID whose state is released before it. */
  readonly releases?: number | undefined;
}

/** Writes concrete steps as PAL. */
export class Script {
  readonly lines: Line[] = [];
  /** By their variables. */
  readonly sids = new Map<string, number>();
  readonly #runs: Runs;
  readonly #given: ReadonlyMap<number, string>;
  readonly #processes = new Map<bigint, Party & { readonly name: string }>();

  /** `given` holds the names that some processes must have, by their numbers. */
  constructor(runs: Runs, steps: readonly ConcreteStep[], given: ReadonlyMap<number, string>) {
    this.#runs = runs;
    this.#given = given;
    const kernelSid = steps[0]?.valueOf(runs.cast.kernelSid) ?? 0n;
    this.#processes.set(kernelSid, { className: kernelClass, sid: Number(kernelSid), name: kernelClass });
    if (steps.length > 0) this.#noteSid("the kernel", kernelSid, 0);
    for (const step of steps) {
      if (step.move.kind === "event") this.#addEvent(step, step.move);
      else if (step.move.kind === "end") this.#addEnd(step.valueOf(runs.symbols.dst));
    }
  }

  #addEnd(sid: bigint): void {
    this.lines.push({
      text: `// ${this.#processes.get(sid)?.name ?? `the resource ${sid}`} ends`,
      releases: Number(sid),
    });
  }

  #noteSid(name: string, sid: bigint, position: number): void {
    if (sid !== BigInt(firstPalSid + position)) this.lines.push({ text: `// ${name} has the SID ${sid}` });
  }

  #addEvent(step: ConcreteStep, move: EventMove): void {
    const { symbols } = this.#runs;
    const { kind, target } = move.type;
    const partyAt = (side: "src" | "dst"): Party & { name: string } =>
      this.#processes.get(step.valueOf(symbols[side])) ?? { className: "", sid: 0, name: "" };
    const src = partyAt("src");
    const verdict = move.expected === "grant" ? "" : `${move.expected} `;
    if (kind === "execute") {
      const dst = this.#start(step, move);
      const text = `${verdict}${dst.name} <- execute ${src.className === kernelClass ? "" : `src=${src.name} `}dst=${dst.className}`;
      const releases = bornIn(step, this.#runs) === undefined ? undefined : dst.sid;
      this.lines.push({ text, event: { move, given: { kind, src, dst } }, releases });
      return;
    }
    const dst = kind === "security" ? undefined : partyAt("dst");
    const names = realNames(this.#runs, target);
    const nameOf = (sid: bigint): string | undefined => {
      const name = this.#processes.get(sid)?.name;
      return sid >= firstPalSid && name !== kernelClass ? name : undefined;
    };
    const text = `${verdict}${headOf(move.type, src.name, dst?.name, names)} ${palMessage(move.message.root, step, nameOf)}`;
    this.lines.push({ text, event: { move, given: { kind, src, dst, ...names } } });
  }

  #start(step: ConcreteStep, { type: { server } }: EventMove): Party & { name: string } {
    const sid = step.valueOf(this.#runs.symbols.dst);
    const known = this.#processes.get(sid);
    if (known !== undefined && known.name !== kernelClass) return known;
    const taken = new Set([...this.sids.keys(), ...this.#given.values()]);
    const name = this.#given.get(step.roles.get(this.#runs.symbols.dst) ?? -1) ?? variableFor(server.name, taken);
    if (known === undefined) this.#noteSid(name, sid, this.#processes.size);
    const process = { className: server.className, sid: Number(sid), name };
    this.#processes.set(sid, process);
    this.sids.set(name, process.sid);
    return process;
  }
}

/** A name for a process of a class or a task. */
export function variableFor(role: string, taken: ReadonlySet<string>): string {
  const stem = lastPart(role)
    .replace(/\W/g, "_")
    .replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (it) => it.toLowerCase())
    .replace(/^(?![A-Za-z])/, "p");
  let name = stem;
  for (let count = 2; taken.has(name) || ["grant", "deny", "any"].includes(name); count++) name = `${stem}${count}`;
  return name;
}

/** With a name that no selector gives in place of each `*`. */
export function realNames(runs: Runs, { names }: Target): EventNames {
  const unused = (name: string | undefined, word: string): string | undefined => {
    if (name?.endsWith(other) !== true) return name;
    let candidate = name.slice(0, -1) + word;
    while (runs.mentions(candidate)) candidate += word;
    return candidate;
  };
  return { ...names, endpoint: unused(names.endpoint, "other"), method: unused(names.method, "Other") };
}

/** A case without its expectation and its message. */
export function headOf(
  { kind, method: described, target }: EventType,
  src: string,
  dst: string | undefined,
  names: EventNames,
): string {
  const { endpoint, method } = names;
  // An endpoint that has a RIID brings its interface with it, and a described one its component too.
  const open = described
    ? []
    : target.riid === undefined
      ? (["interface", "component"] as const)
      : (["component"] as const);
  const extras = open.filter((key) => (names[key] ?? other) !== other);
  if (kind === "error" || extras.length > 0) {
    const selectors = { src, dst, ...Object.fromEntries(extras.map((key) => [key, names[key]])), endpoint, method };
    return [
      kind,
      ...Object.entries(selectors).flatMap(([key, name]) => (name === undefined ? [] : `${key}=${name}`)),
    ].join(" ");
  }
  if (dst === undefined) return `${src} ! ${method ?? ""}`;
  return `${serverSide(kind) === "dst" ? `${src} ~> ${dst}` : `${dst} <~ ${src}`} : ${endpoint ?? ""}.${method ?? ""}`;
}
