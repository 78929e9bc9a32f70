import type { FlowClaim } from "../../../goals/model.js";
import { serverSide } from "../../../runtime/security/event.js";
import type { SideChannel } from "../../../solution/side-channels.js";
import type { Role } from "../runs/cast.js";
import { clientSide, type EventType } from "../runs/event-types.js";
import type { RunStep } from "../traces/concrete.js";
import type { Finder, Finding } from "../traces/finder.js";
import type { Trace } from "../traces/replay.js";
import { renumbered } from "../traces/tidy.js";
import { endingIn, grantedWhen } from "./questions.js";

/** One step of a chain, between classes or, as deployed, tasks. */
export interface Link {
  readonly from: string;
  readonly to: string;
  /** A shortest trace that ends in such a message. Undefined for a side channel. */
  readonly trace: Trace | undefined;
  /** What the two tasks share, where no message is needed. */
  readonly sharing: string | undefined;
}

export type FlowFinding =
  /** `trace` has all the links' events, if they can be in one run. */
  | { readonly kind: "found"; readonly chain: readonly Link[]; readonly trace: Trace | undefined }
  | Exclude<Finding, { kind: "found" }>;

/** A way from one role to another that the selectors leave open. */
interface Edge {
  readonly from: Role;
  readonly to: Role;
  readonly types: EventType[];
  sharing?: string;
  finding?: Finding;
}

/** Looks for chains of messages. Whether a link is possible is asked only once a chain needs it. */
export class Flows {
  readonly #finder: Finder;
  readonly #edges = new Map<Role, Map<Role, Edge>>();

  constructor(finder: Finder, sideChannels: readonly SideChannel[]) {
    this.#finder = finder;
    const { grantable, cast } = finder.runs;
    for (const type of grantable) {
      const { kind, server, clients } = type;
      for (const client of kind === "execute" ? [] : clients)
        (serverSide(kind) === "dst" ? this.#edge(client, server) : this.#edge(server, client)).types.push(type);
    }
    for (const { from, to, path } of sideChannels) {
      const [a, b] = [from, to].map((name) => cast.roles.find((role) => role.name === name));
      if (a && b) this.#edge(a, b).sharing ??= path ?? "the network";
    }
  }

  async find(claim: FlowClaim): Promise<FlowFinding> {
    const isOpen = ({ finding }: Edge): boolean => finding === undefined || finding.kind === "found";
    for (let chain; (chain = this.#shortest(claim, isOpen)) !== undefined;) {
      const unasked = chain.find(({ finding, sharing }) => finding === undefined && sharing === undefined);
      if (unasked === undefined) return this.#describe(chain);
      unasked.finding = await this.#ask(unasked);
    }
    // Only now do the links that are unknown matter, with all the others that such a chain would have.
    for (let chain; (chain = this.#shortest(claim, (it) => it.finding?.kind !== "unreachable")) !== undefined;) {
      const unasked = chain.find(({ finding, sharing }) => finding === undefined && sharing === undefined);
      if (unasked !== undefined) unasked.finding = await this.#ask(unasked);
      for (const { from, to, finding } of unasked === undefined ? chain : [])
        if (finding?.kind === "unknown")
          return { kind: "unknown", reason: `from ${from.name} to ${to.name}, ${finding.reason}` };
    }
    return { kind: "unreachable" };
  }

  #edge(from: Role, to: Role): Edge {
    const edges = this.#edges.get(from) ?? new Map<Role, Edge>();
    const edge = edges.get(to) ?? { from, to, types: [] };
    this.#edges.set(from, edges.set(to, edge));
    return edge;
  }

  #shortest({ from, to, through }: FlowClaim, isOpen: (edge: Edge) => boolean): Edge[] | undefined {
    const { cast } = this.#finder.runs;
    const chains = new Map(cast.ofClass(from).map((role): [Role, Edge[]] => [role, []]));
    for (const [role, chain] of chains) {
      for (const edge of this.#edges.get(role)?.values() ?? []) {
        if (!isOpen(edge)) continue;
        if (edge.to.className === to) return [...chain, edge];
        const passesOn = edge.to !== cast.kernel && !through.includes(edge.to.className);
        if (passesOn && !chains.has(edge.to)) chains.set(edge.to, [...chain, edge]);
      }
    }
    return undefined;
  }

  #ask({ from, to, types }: Edge): Promise<Finding> {
    const { runs } = this.#finder;
    const last = types.map((type) => {
      const side = clientSide(type.kind);
      return grantedWhen(runs, type, ({ store }) =>
        runs.cast.has(store, runs.symbols[side], [side === "src" ? from : to]),
      );
    });
    return this.#finder.find(endingIn(runs, last));
  }

  async #describe(edges: readonly Edge[]): Promise<FlowFinding> {
    const examples = edges.map(({ finding, sharing }) =>
      sharing === undefined && finding?.kind === "found" ? finding : undefined,
    );
    const chain = edges.map(({ from, to, sharing }, at) => ({
      from: from.name,
      to: to.name,
      trace: examples[at]?.trace,
      sharing,
    }));
    const all: RunStep[] = [];
    const { cast, symbols } = this.#finder.runs;
    const started = new Map<Role, number>();
    for (const example of examples) {
      const offset = Math.max(0, ...all.flatMap(({ roles }) => [...roles.values()]));
      const numbers = new Map<number, number>([[0, 0]]);
      // As deployed, a task that an earlier link has started is the same process in this one.
      const steps = (example?.steps ?? []).filter(({ move, roles }) => {
        const number = roles.get(symbols.dst) ?? 0;
        if (!cast.isDeployed || move.kind !== "event" || move.type.kind !== "execute") return true;
        const known = started.get(move.type.server);
        if (known === undefined) started.set(move.type.server, number && number + offset);
        else numbers.set(number, known);
        return known === undefined;
      });
      all.push(...renumbered(steps, (number) => numbers.get(number) ?? number + offset));
    }
    const whole = await this.#finder.confirm({ ...endingIn(this.#finder.runs, []), target: true }, all);
    return { kind: "found", chain, trace: whole?.trace };
  }
}
