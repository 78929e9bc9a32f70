import { placeOf } from "../diagnostics/span.js";
import { unknown } from "../diagnostics/suggest.js";
import type { AuditCondition, AuditProfile } from "../runtime/security/tables.js";
import { integers } from "../spec/integers.js";
import { single, withoutDuplicates } from "../spec/naming.js";
import type { NameNode } from "../syntax/ast.js";
import type { AuditProfileNode } from "../syntax/psl/ast.js";
import type { Expressions } from "./check-expression.js";
import type { PolicyText } from "./policy-text.js";
import type { Policy } from "./ir.js";
import type { Objects } from "./objects.js";
import { attempt, giveUp, type Typer } from "./typer.js";
import type { Entry, Value } from "./values.js";

const emptyProfile = "empty";
const results = new Map([
  ["granted", 0],
  ["denied", 1],
]);

/** The audit profiles of one policy, and its default. */
export class Audit {
  readonly profiles = new Map<string, AuditProfile>([[emptyProfile, []]]);
  readonly default: Policy["auditDefault"];
  readonly #typer: Typer;
  readonly #text: PolicyText;
  readonly #objects: Objects;

  constructor(typer: Typer, text: PolicyText, objects: Objects, constants: Expressions) {
    this.#typer = typer;
    this.#text = text;
    this.#objects = objects;
    const nodes = text.declarations.map(({ node }) => node);
    for (const node of withoutDuplicates(
      "audit profile",
      nodes.filter((it) => it.kind === "audit-profile"),
      typer.reporter,
    )) {
      this.profiles.set(node.name.text, attempt(() => this.#checkProfile(node, constants)) ?? []);
    }
    const defaults = nodes.filter((it) => it.kind === "audit-default").map((it) => ({ ...it, name: it.profile }));
    const node = single("audit default", defaults, typer.reporter);
    const declared =
      node &&
      attempt(() => ({ profile: this.find(node.profile), level: this.#levelOf(constants.valueOf(node.level)) }));
    this.default = declared ?? { profile: emptyProfile, level: 0 };
  }

  find({ text: name, span }: NameNode): string {
    if (this.profiles.has(name)) return name;
    return this.#text.mayBeLost(name)
      ? giveUp()
      : this.#typer.reject("unknown-profile", span, unknown(name, this.profiles.keys()));
  }

  #levelOf(value: Value): number {
    return Number(this.#typer.integerLiteral(value, integers.UInt32));
  }

  #checkProfile({ name, levels }: AuditProfileNode, constants: Expressions): AuditProfile {
    const typer = this.#typer;
    if (name.text === emptyProfile)
      typer.reject("duplicate-name", name.span, {
        what: "audit profile",
        name: emptyProfile,
        first: "`use nk.base._`",
      });
    const seen = new Map<number, Value>();
    const configurations = typer.entries(constants.valueOf(levels)).map(({ key, value }) => {
      const level = this.#levelOf(key);
      const first = seen.get(level);
      if (first)
        typer.reject("duplicate-name", key.span, {
          what: "audit level",
          name: String(level),
          first: placeOf(first.span),
        });
      seen.set(level, key);
      return {
        level,
        conditions: typer.entries(value).flatMap((entry) => attempt(() => this.#checkCondition(entry)) ?? []),
      };
    });
    return configurations.sort((a, b) => a.level - b.level);
  }

  #checkCondition({ key, value }: Entry): AuditCondition {
    const typer = this.#typer;
    const { name, runtime, auditOption } = this.#objects.find({ text: typer.textLiteral(key), span: key.span });
    if (runtime === undefined) typer.reject("not-auditable", key.span, { name });
    const fields = typer.fields(value, ["kss"], auditOption ? [auditOption.key] : []);
    const namesIn = (list: Value, what: string, known: ReadonlyMap<string, number>): string[] =>
      typer.list(list).map((item) => (typer.oneOf(item, what, known), typer.textLiteral(item)));
    const kss = namesIn(fields.kss, "result", results);
    const option = auditOption && fields[auditOption.key];
    return {
      object: name,
      granted: kss.includes("granted"),
      denied: kss.includes("denied"),
      ...(option && { [auditOption.key]: namesIn(option, auditOption.what, auditOption.names) }),
    };
  }
}
