import type { Span } from "../../diagnostics/span.js";
import { unknown } from "../../diagnostics/suggest.js";
import type { NameNode } from "../../syntax/ast.js";
import type { CfgBindingNode, ConfigurationNode, PolicyCallNode, PolicyNode } from "../../syntax/cfg/ast.js";
import type { ArmNode, CallNode, EntryNode, ExpressionNode, StatementNode } from "../../syntax/psl/ast.js";
import { attempt, type Typer } from "../typer.js";
import type { Names, Resolved } from "./names.js";

const examples = { states: "a list of states, such as `[idle]`", state: "a state" };

/** Checks how the policies of one binding are written, and turns them into the statements that PSL would have. */
export class Calls {
  readonly #typer: Typer;
  readonly #names: Names;
  readonly #binding: CfgBindingNode;

  constructor(typer: Typer, names: Names, binding: CfgBindingNode) {
    this.#typer = typer;
    this.#names = names;
    this.#binding = binding;
  }

  lower(policies: readonly PolicyNode[]): StatementNode[] {
    return policies.flatMap((node) => attempt(() => this.#statement(node)) ?? []);
  }

  #statement(node: PolicyNode): StatementNode {
    if (node.kind === "call") return this.#call(node, false);
    const arms = node.cases.map(({ label, span, policies }, index): ArmNode => {
      if (label === undefined && index < node.cases.length - 1) this.#misuse(span, "`_` must be the last case");
      return { label: label ?? { kind: "name", text: "_", span }, body: this.lower(policies) };
    });
    return { kind: "choice", subject: this.#call(node.subject, true), arms, span: node.span };
  }

  #call(node: PolicyCallNode, leadsChoice: boolean): CallNode {
    const { target, span } = node;
    const resolved = this.#names.resolve(node);
    const { instance, family, policy, signature } = resolved;
    if (leadsChoice !== (signature.selects === true)) {
      const problem = leadsChoice ? "cannot lead a `choice`" : "decides nothing by itself";
      this.#misuse(target.span, `\`${target.text}\` ${problem}`, "a `choice` takes the `state` policy of a machine");
    }
    const parts = { configuration: this.#configuration(resolved, target), domain: this.#domain(resolved, node) };
    if (!family.isMachine)
      return { kind: "call", callee: { ...target, text: policy }, argument: { kind: "unit", span }, span };
    const entries = Object.entries(parts).flatMap(([text, value]): EntryNode[] =>
      value === undefined ? [] : [{ key: { kind: "name", text, span }, value }],
    );
    const callee = { ...target, text: `${instance}.${policy}` };
    return { kind: "call", callee, argument: { kind: "dictionary", entries, span }, span };
  }

  #configuration({ signature, configuration, policy }: Resolved, target: NameNode): ConfigurationNode | undefined {
    const wanted = signature.configuration;
    if (wanted === undefined) {
      if (configuration === undefined) return undefined;
      const hint = configuration.kind === "text" ? "if this is another policy, put `,` or `;` before it" : undefined;
      return this.#misuse(configuration.span, `\`${policy}\` takes no configuration`, hint);
    }
    let value = configuration;
    if (value?.kind === "dictionary") {
      const other = value.entries.find(({ key }) => key.value !== wanted)?.key;
      if (other !== undefined) {
        const within = `the configuration of \`${policy}\``;
        this.#typer.reject("unknown-field", other.span, { what: "key", within, ...unknown(other.value, [wanted]) });
      }
      value = value.entries[0]?.value;
    }
    if (wanted === "state" && value?.kind === "list" && value.items.length === 1) value = value.items[0];
    if (value?.kind === (wanted === "state" ? "text" : "list")) return value;
    return this.#misuse((value ?? target).span, `\`${policy}\` needs ${examples[wanted]}`);
  }

  #domain({ family }: Resolved, { target, args }: PolicyCallNode): ExpressionNode | undefined {
    const [domain] = args;
    const extra = args[family.isPerDomain ? 1 : 0];
    if (extra) this.#misuse(extra.span, `\`${target.text}\` takes ${family.isPerDomain ? "one" : "no"} argument`);
    if (!family.isPerDomain) return undefined;
    if (domain !== undefined) return this.#argument(domain);
    const hint = "add `(src)`, `(dst)`, or a parameter of the method in parentheses";
    return this.#misuse(target.span, `\`${target.text}\` needs a domain`, hint);
  }

  #argument({ text, span }: NameNode): ExpressionNode {
    const { event, selectors } = this.#binding;
    if (text === "dst" && event === "security") this.#misuse(span, "a `security` event has no `dst`");
    if (text === "src" || text === "dst") return { kind: "name", text: `${text}_sid`, span };
    if (!selectors.some(({ key }) => key.text === "method")) {
      this.#misuse(span, `\`${text}\` is not \`src\` or \`dst\``, "to pass a parameter, add a `method` selector");
    }
    const fields = text.replace(/^message\./, "").split(".");
    const steps = fields.map((field) => ({ kind: "field", name: { text: field, span } }) as const);
    return { kind: "access", target: { kind: "name", text: "message", span }, steps, span };
  }

  #misuse(span: Span, problem: string, hint?: string): never {
    return this.#typer.reject("policy-misuse", span, { problem, hint });
  }
}
