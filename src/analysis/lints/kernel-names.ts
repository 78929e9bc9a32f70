import { distance } from "fastest-levenshtein";
import type { CheckedPolicy } from "../../policy/check-policy.js";
import { kernelClass, serverSide } from "../../runtime/security/event.js";
import { kernelSurface } from "../../spec/endpoints.js";
import { lastPart } from "../../spec/model.js";
import type { NameNode } from "../../syntax/ast.js";
import type { SectionNode } from "../../syntax/psl/ast.js";
import { type Finding, finding } from "./finding.js";
import { kernelMethods } from "./kernel-methods.js";

type Given = Readonly<Partial<Record<string, NameNode>>>;

/** With no description of the kernel, any endpoint and method is taken, and a misspelt one matches nothing. */
export function kernelSlips({ policy, context }: CheckedPolicy): Finding[] {
  if (policy.classes.get(kernelClass)?.surface !== kernelSurface) return [];
  const findings = new Map<NameNode, Finding>();
  const endpoints = kernelSurface.endpoints.map(({ name }) => name);
  let methods: ReadonlySet<string> | undefined;

  function check(what: "endpoint" | "method", node: NameNode, known: readonly string[]): void {
    const suggestion = known.find((it) => isSlip(node.text, it));
    if (suggestion)
      findings.set(node, finding("misspelt-kernel-name", node.span, { what, name: node.text, suggestion }));
  }

  function visit({ selectors, body }: SectionNode, outer: Given, side: string): void {
    const given: Given = { ...outer, ...Object.fromEntries(selectors.map(({ key, value }) => [key.text, value])) };
    const { endpoint, interface: served, method, [side]: server } = given;
    if (server === undefined ? served?.text.startsWith("kl.core.") : server.text === kernelClass) {
      if (endpoint && !endpoints.includes(endpoint.text)) check("endpoint", endpoint, endpoints);
      const within = (endpoint ?? served)?.text;
      if (method && !(methods ??= new Set(kernelMethods(undefined))).has(method.text))
        check("method", method, kernelMethods(within && lastPart(within)));
    }
    for (const inner of body) if (inner.kind === "match") visit(inner, given, side);
  }

  for (const { node } of context.text.declarations)
    if (node.kind === "binding" && node.event !== "execute" && node.event !== "security")
      visit(node, {}, serverSide(node.event));
  return [...findings.values()];
}

/** Letter case, one letter, or two that changed places. Real names differ as `GetX` and `SetX`, `Xs` or `X2` do. */
function isSlip(name: string, known: string): boolean {
  const [a, b] = [name.toLowerCase(), known.toLowerCase()];
  if (a === b) return true;
  if (Math.abs(a.length - b.length) > 1 || a[0] !== b[0] || a.replace(/[s\d]$/, "") === b) return false;
  const at = Array.from(a).findIndex((letter, index) => letter !== b[index]);
  const isSwap = a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2) === b;
  // One letter makes another word of a short name, and `Pid` of `Tid`.
  const isOtherWord = a.length === b.length && (b.length <= 5 || /[A-Z]/.test(name.charAt(at)));
  return isSwap || (distance(a, b) === 1 && !isOtherWord);
}
