// The mentions in PSL.
import { listOf } from "../../diagnostics/message.js";
import { showUnsetVariables } from "../../diagnostics/stand-in.js";
import { models } from "../../policy/models/index.js";
import { executeInterface } from "../../runtime/security/event.js";
import { groupBy } from "../../source/group-by.js";
import { integersByName } from "../../spec/integers.js";
import type {
  AuditProfileNode,
  ChoiceNode,
  ClassNode,
  ObjectNode,
  PslDeclaration,
  PslTypeNode,
  SectionNode,
  StatementNode,
} from "../../syntax/psl/ast.js";
import { describedAs, knownDescriptions, referToDescription } from "./descriptions.js";
import { ExpressionIndexer } from "./expressions.js";
import { builtIn, type Mentions, type Named, type View } from "./named.js";
import { declaredObject } from "./objects.js";
import { PolicyScope } from "./policy-scope.js";
import { Selection, type Surroundings } from "./selectors.js";
import { dictionaryOf, nameIn, type Shape } from "./shapes.js";
import { indexSuite } from "./tests.js";

const statementWords = builtIn("keyword", ["match", "choice", "audit"]);
const typeNames = builtIn("type", [...integersByName.keys(), "Boolean", "Sid", "Handle"]);
const modelIncludes = builtIn("include", [...new Set(models.map(({ include }) => include))]);
const modelNames = models.map(({ name, include }): Named => {
  return { kind: "model", name, facts: () => [`A security model, from \`${include}\`.`] };
});
const mostMatchesShown = 20;

export function indexPolicy(out: Mentions, view: View, declarations: readonly PslDeclaration[]): void {
  const scope = new PolicyScope(view, declarations, false);
  const around = { out, view, scope, processes: new Map() };
  for (const node of declarations) {
    switch (node.kind) {
      case "include": {
        const choices = (): Named[] => [
          ...modelIncludes,
          ...knownDescriptions(view, "psl"),
          ...builtIn("keyword", ["EDL"]),
        ];
        out.refer(
          node.name,
          choices,
          node.name.text.startsWith("nk.") ? undefined : () => [describedAs(view, "psl", node.name)],
        );
        break;
      }
      case "execute-interface":
        out.refer(node.name, () => builtIn("package", [executeInterface]));
        break;
      case "class":
        indexClass(around, node);
        break;
      case "object":
        indexObject(around, node);
        break;
      case "audit-profile":
        indexProfile(around, node);
        break;
      case "audit-default":
        out.refer(node.profile, () => scope.profiles);
        break;
      case "binding":
        indexSection(around, node, node.event, new Selection(around, node.event));
        break;
      case "suite":
        indexSuite(around, node);
    }
  }
}

function indexClass({ out, view, scope }: Surroundings, { name, link }: ClassNode): void {
  if (link !== undefined) referToDescription(out, view, "edl", link);
  const declared = (): Named[] => scope.classes.filter((it) => it.name === name.text);
  if (link !== name) out.refer(name, () => [], declared);
}

function indexObject(around: Surroundings, node: ObjectNode): void {
  const { out } = around;
  const { named, config, labels } = declaredObject(node);
  const indexType = (type: PslTypeNode): void => {
    const state = nameIn(type);
    if (state !== undefined)
      out.refer(
        state,
        () => [],
        () => labels.texts?.filter(({ name }) => name === state.text) ?? [],
      );
    else if (type.kind === "named" && type.parameters.length === 0)
      out.refer({ text: type.name, span: type.span }, () => typeNames);
    else if ("members" in type) type.members.forEach(indexType);
    else if (type.kind === "dictionary") {
      for (const field of type.fields) {
        out.declare(field.name, { kind: "field" });
        indexType(field.type);
      }
    }
  };
  out.declare(node.name, named);
  out.refer(node.model, () => modelNames);
  for (const parameter of node.parameters) {
    if (parameter.kind === "config") {
      new ExpressionIndexer(around).add(parameter.value, config);
    } else {
      out.refer(parameter.name, () =>
        builtIn("type", models.find((it) => it.name === node.model.text)?.typeNames ?? []),
      );
      indexType(parameter.type);
    }
  }
}

function indexProfile(around: Surroundings, { name, levels }: AuditProfileNode): void {
  const words = (...names: string[]): Shape => ({
    texts: builtIn("state", names).map((it) => ({ ...it, isText: true })),
  });
  const slots = [...around.scope.objects.values()].map(({ named, model, labels }) => {
    const option = model === "Flow" ? { omit: labels } : model === "Regex" ? { emit: words("match", "select") } : {};
    return { named, shape: dictionaryOf({ kss: words("granted", "denied"), ...option }) };
  });
  around.out.declare(name, { kind: "profile", signature: `audit profile ${name.text}` });
  new ExpressionIndexer(around).add(levels, { others: { slots: () => slots } });
}

function indexSection(around: Surroundings, node: SectionNode, keyword: string, outer: Selection): void {
  const selection = outer.with(node.selectors);
  const span = { ...node.span, end: node.span.start + keyword.length };
  const section: Named = { kind: "keyword", name: keyword, facts: () => describeMatches(selection) };
  around.out.refer(
    { text: keyword, span },
    () => [],
    () => [section],
  );
  selection.index(node.selectors);
  indexBody(around, node.body, selection);
}

function indexBody(around: Surroundings, body: readonly StatementNode[], selection: Selection): void {
  const expressions = new ExpressionIndexer(around, { selection, canCall: true });
  const indexChoice = ({ subject, arms }: ChoiceNode): void => {
    const labels = subject.kind === "call" ? expressions.call(subject, "choice")?.labels : undefined;
    if (subject.kind !== "call") expressions.add(subject, {}, "choice");
    for (const { label, body: rules } of arms) {
      if (labels?.texts) expressions.add(label, labels);
      indexBody(around, rules, selection);
    }
  };
  for (const node of body) {
    if (node.kind === "match") indexSection(around, node, "match", selection);
    else if (node.kind === "audit") around.out.refer(node.profile, () => around.scope.profiles);
    else if (node.kind === "call") expressions.call(node, "rule", statementWords);
    else indexChoice(node);
  }
}

function describeMatches(selection: Selection): string[] {
  const { event } = selection;
  const party = (side: "src" | "dst"): string => {
    const name = selection.classOn(side);
    return name === undefined ? "any class" : `\`${showUnsetVariables(name)}\``;
  };
  if (event === "execute") return [`Matches each start of ${party("dst")} by ${party("src")}.`];
  const to = event === "security" ? "" : ` to ${party("dst")}`;
  const byEndpoint = groupBy(
    selection.calls(),
    ({ server, endpoint }) => `\`${server}\`${endpoint.name && ` \`${endpoint.name}\``}`,
  );
  const rows = [...byEndpoint].map(([place, calls]) => {
    const names = calls.flatMap(({ method }) => method?.name ?? []);
    return `- ${place}: ${names.length === 0 ? "no description" : listOf(names, "and", mostMatchesShown)}`;
  });
  const more = rows.length > mostMatchesShown ? [`- and ${rows.length - mostMatchesShown} more endpoints`] : [];
  const head = `Matches \`${event}\` events from ${party("src")}${to}`;
  if (rows.length === 0) return [`${head}, on no described method.`];
  return [`${head}, on:`, [...rows.slice(0, mostMatchesShown), ...more].join("\n")];
}
