import type { Span } from "../diagnostics/span.js";
import type { EventKind } from "../runtime/security/event.js";
import { headerSize } from "../runtime/wire/header.js";
import type { Method, Variant } from "../spec/model.js";
import type { SelectorNodes } from "./selectors.js";
import type { Reach } from "./targets.js";
import { giveUp, type Typer } from "./typer.js";
import type { MessageRoot, Value } from "./values.js";

export function variantOf(event: EventKind): Variant {
  return event === "response" || event === "error" ? event : "request";
}

export function describeMessage(event: EventKind, { name }: Method): string {
  return `the ${event === "security" ? "query" : event} of \`${name}\``;
}

/** What `message` means in a section: the parameters of the one method that its selectors fix. */
export function messageOf(typer: Typer, event: EventKind, selectors: SelectorNodes, reach: Reach, span: Span): Value {
  const root = (type: MessageRoot, arenaStart: number): Value => ({
    kind: "part",
    type,
    place: { steps: [], arenaStart },
    span,
  });
  if (event === "execute") return root({ kind: "message", name: "an `execute` event", fields: [] }, headerSize);
  // What is wrong with the message may be due to the fault in its description.
  if (reach.isDoubtful) giveUp();
  const { first, other, needs } = reach.methods();
  const isOne = first?.method !== undefined && other === undefined && reach.opaque === undefined;
  if (selectors.method === undefined && !isOne)
    typer.reject("ambiguous-message", span, { hint: "add a `method` selector" });
  if (first?.method === undefined || needs !== undefined) {
    return typer.reject("needs-sdk", span, {
      action: "read `message`",
      name: needs ?? reach.opaque ?? "the interface",
    });
  }
  if (other !== undefined) {
    const [a, b] = [first, other].map(({ endpoint }) => endpoint.interface.name);
    typer.reject("ambiguous-message", span, {
      hint: `the selectors match both \`${a ?? ""}\` and \`${b ?? ""}\`: add an \`interface\` selector`,
    });
  }
  const { parameters, size } = first.method[variantOf(event)];
  return root({ kind: "message", name: describeMessage(event, first.method), fields: parameters }, size);
}
