import { unknown } from "../diagnostics/suggest.js";
import type { CheckedPolicy } from "../policy/check-policy.js";
import type { ProcessClass } from "../policy/ir.js";
import { messageOf } from "../policy/message-type.js";
import { Methods } from "../policy/methods.js";
import { checkCombination, mergeSelectors, plainSelectors, type SelectorNodes } from "../policy/selectors.js";
import type { Reach } from "../policy/targets.js";
import { type EventKind, kernelClass, serverSide } from "../runtime/security/event.js";
import { groupBy } from "../source/group-by.js";
import type { NameNode } from "../syntax/ast.js";
import type { EventNode, GoalSelectorNode } from "../syntax/goals/ast.js";
import type { Conditions } from "./conditions.js";
import type { GoalEvent, GoalVariable, PartyTest } from "./model.js";

/** With the kernel and Einit, which a policy need not declare. `others` are more names to suggest. */
export function classNamed(
  { policy, context }: CheckedPolicy,
  { text, span }: NameNode,
  others: readonly string[] = [],
): ProcessClass {
  const { classes } = policy;
  return (
    classes.get(text) ?? context.typer.reject("unknown-class", span, unknown(text, [...others, ...classes.keys()]))
  );
}

/** Checks the events of one goal. */
export class Events {
  readonly #checked: CheckedPolicy;
  readonly #conditions: Conditions;
  readonly #variables: readonly GoalVariable[];
  readonly #path: string;

  constructor(checked: CheckedPolicy, conditions: Conditions, variables: readonly GoalVariable[], path: string) {
    this.#checked = checked;
    this.#conditions = conditions;
    this.#variables = variables;
    this.#path = path;
  }

  check({ event, selectors: nodes, condition, span }: EventNode): GoalEvent {
    const { typer } = this.#checked.context;
    // Each is checked by itself first, since only those with `=` are merged.
    for (const node of nodes) mergeSelectors(typer, event, {}, [node]);
    const parties = nodes.flatMap((node) => this.#party(node) ?? []);
    const written = mergeSelectors(
      typer,
      event,
      {},
      nodes.filter(({ excludes }) => !excludes),
    );
    const selectors = { ...written };
    for (const side of ["src", "dst"] as const) {
      const name = written[side];
      if (name)
        selectors[side] = {
          ...name,
          text: this.#variables.find((it) => it.name === name.text)?.className ?? name.text,
        };
    }
    for (const { key, value } of nodes.filter(({ excludes }) => excludes)) {
      const side = key.text === "src" ? "src" : "dst";
      if ([written[side]?.text, selectors[side]?.text].includes(value.text))
        typer.reject("bad-goal", value.span, { problem: `\`${side}\` both is and is not \`${value.text}\`` });
    }
    if (event === "security" && selectors.src?.text === kernelClass)
      typer.reject("bad-goal", selectors.src.span, { problem: "the kernel makes no security queries" });

    const excluded = parties.flatMap((it) => (it.excludes && it.side === serverSide(event) ? it.subject : []));
    const { reach, isDescribed } = this.#reach(event, selectors, excluded);
    const message = (at: typeof span): ReturnType<typeof messageOf> => messageOf(typer, event, selectors, reach, at);
    return {
      event,
      selectors: plainSelectors(selectors),
      parties,
      isDescribed,
      condition:
        condition &&
        this.#conditions.check(condition, this.#variables, { hasDestination: event !== "security", message }),
      span,
    };
  }

  #party({ key, value, excludes }: GoalSelectorNode): PartyTest | undefined {
    const side = key.text;
    if (side === "src" || side === "dst") {
      const names = this.#variables.map(({ name }) => name);
      const subject = names.includes(value.text)
        ? names.indexOf(value.text)
        : classNamed(this.#checked, value, names).name;
      return { side, excludes, subject };
    }
    const problem = `\`${side}\` cannot be excluded`;
    if (excludes)
      this.#checked.context.typer.reject("bad-goal", key.span, { problem, hint: "only `src` and `dst` take `!=`" });
    return undefined;
  }

  #reach(
    event: EventKind,
    selectors: SelectorNodes,
    excluded: readonly (string | number)[],
  ): { reach: Reach; isDescribed: boolean } {
    const { policy, context } = this.#checked;
    const { method, ...others } = selectors;
    checkCombination(context.typer, event, others);
    const server = policy.classes.get(selectors[serverSide(event)]?.text ?? "");
    const reach = context.targets.reach(event, server, selectors, this.#path);
    if (event === "execute") return { reach, isDescribed: false };

    const servers = server ? [server] : [...policy.classes.values()].filter(({ name }) => !excluded.includes(name));
    const served = new Set(
      servers.flatMap(({ surface }) => (event === "security" ? surface.security : surface.endpoints)),
    );
    const candidates = reach
      .methods()
      .list()
      .filter(({ endpoint }) => served.has(endpoint));
    const described = candidates.filter((candidate) => candidate.method !== undefined);
    if (method !== undefined && described.length > 0) {
      const offers = [...groupBy(described, (it) => it.method).values()].map(([first]) => ({
        endpoints: [first.endpoint] as const,
        methods: [first.method],
      }));
      return { reach: { ...reach, methods: () => new Methods(offers), opaque: undefined }, isDescribed: true };
    }
    // Any word could be a method of the kernel's, so a slip in a name would make a goal that says nothing.
    const isAimed =
      server?.opaque === true ||
      server?.name === kernelClass ||
      (others.endpoint ?? others.interface ?? others.component) !== undefined;
    if (method !== undefined && !isAimed && !policy.sections.some((it) => it.selectors.method === method.text)) {
      const known = [...served].flatMap((it) => it.interface.methods ?? []).map(({ name }) => name);
      const within = server ? `\`${server.name}\`` : "any process class that the selectors allow";
      context.typer.reject("selector-mismatch", method.span, {
        what: "method",
        within,
        hint: undefined,
        ...unknown(method.text, known),
      });
    }
    const place = (selectors[serverSide(event)] ?? method ?? others.interface ?? others.component)?.span;
    if (candidates.length === 0 && reach.opaque === undefined && place !== undefined) {
      const what = event === "security" ? "security interface" : "endpoint";
      const hint = `the ${what} of a \`${event}\` is that of its \`${serverSide(event)}\``;
      context.typer.reject("bad-goal", place, { problem: `these selectors match no ${what}`, hint });
    }
    return { reach, isDescribed: false };
  }
}
