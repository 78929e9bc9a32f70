import type { EntryType, Expression, ModelObject, Policy, Section, Statement } from "./policy.js";
import { printPattern } from "./regex.js";
import { classDeclarations } from "./world.js";

const quoted = (text: string) => JSON.stringify(text);
const list = (items: string[]) => `[${items.join(", ")}]`;
const texts = (items: string[]) => list(items.map(quoted));

function dictionary<T>(fields: Record<string, T>, value: (it: T) => string, key = (name: string) => name) {
  const entries = Object.entries(fields).map(([name, it]) => `${key(name)} : ${value(it)}`);
  return `{${entries.join(", ")}}`;
}

/** From the loosest. Unary operators, calls and field access follow. */
const levels = [["==>"], ["||"], ["&&"], ["==", "!=", "<", "<=", ">", ">="], ["|"], ["&"], ["+", "-"], ["*"]];
const [comparison, unary, call, access] = [3, 8, 9, 10];

function tightness(node: Expression) {
  if (node.op === "operator") return node.operands[1] ? levels.findIndex((it) => it.includes(node.name)) : unary;
  if (node.op === "constant" && typeof node.value === "bigint" && node.value < 0n) return unary;
  return node.op === "call" || node.op === "function" ? call : access;
}

function argument(node: Expression) {
  return node.op === "dictionary" || (node.op === "constant" && node.value === null) ? print(node) : `(${print(node)})`;
}

/** Has only the parentheses that precedence calls for, so the parser is compared too. */
function print(node: Expression, needed = 0): string {
  const own = tightness(node);
  if (own < needed) return `(${print(node)})`;
  switch (node.op) {
    case "constant":
      return typeof node.value === "string" ? quoted(node.value) : String(node.value ?? "()");
    case "name":
      return node.name;
    case "pattern":
      return node.isBlock
        ? `\n\`\`\`regex\n${printPattern(node.pattern)}\n\`\`\`\n`
        : quoted(printPattern(node.pattern));
    case "list":
      return list(node.items.map((it) => print(it)));
    case "dictionary":
      return dictionary(node.fields, (it) => print(it));
    case "field":
      return `${print(node.of, access)}.${node.name}`;
    case "element":
      return `${print(node.of, access)}.[${print(node.index)}]`;
    case "narrow":
      return print(node.of, needed);
    case "function":
      return `${node.name} ${argument(node.argument)}`;
    case "call":
      return `${node.object.name === "base" ? "" : `${node.object.name}.`}${node.method} ${argument(node.argument)}`;
    case "operator": {
      const [left, right] = node.operands;
      if (right === undefined) return `${node.name} ${print(left, unary)}`;
      const isRightward = node.name === "==>";
      const before = print(left, isRightward || own === comparison ? own + 1 : own);
      return `${before} ${node.name} ${print(right, isRightward ? own : own + 1)}`;
    }
  }
}

const block = (heading: string, lines: string[]) => [`${heading} {`, ...lines.map((it) => `  ${it}`), "}"];

function section(word: string, { selectors, profile, body }: Section) {
  const heading = [word, ...Object.entries(selectors).map((it) => it.join("="))].join(" ");
  return block(heading, [...(profile ? [`audit ${profile}`] : []), ...body.flatMap(statement)]);
}

function statement(node: Statement): string[] {
  if (node.op === "call") return [print(node)];
  if (node.op === "section") return section("match", node);
  const arms = node.arms.flatMap(({ label, body }) => {
    const text = label === undefined ? "_" : quoted(typeof label === "string" ? label : printPattern(label));
    return block(`${text} :`, body.flatMap(statement));
  });
  return block(`choice (${print(node.call)})`, arms);
}

const entryType = (type: EntryType) =>
  typeof type === "string" ? type : Array.isArray(type) ? list(type) : dictionary(type, String);

function parameters(it: ModelObject): string[] {
  switch (it.model) {
    case "HashSet":
      return [`type Entry = ${entryType(it.entry)}`, `config = {set_size : ${it.setSize}, pool_size : ${it.poolSize}}`];
    case "StaticMap":
      return [
        `type Value = ${it.value}`,
        `config = {keys : ${dictionary(it.keys, String, quoted)}, pool_size : ${it.poolSize}}`,
      ];
    case "Flow":
      return [
        `type State = ${it.states.map(quoted).join(" | ")}`,
        `config = {states : ${texts(it.states.toReversed())}, initial : ${quoted(it.initial)},`,
        `  transitions : ${dictionary(it.transitions, texts, quoted)}}`,
      ];
    case "Mic":
      if (it.categories.length === 0) return [`config = ${texts(it.degrees)}`];
      return [`config = {degrees : ${texts(it.degrees)}, categories : ${texts(it.categories)}}`];
    default:
      return [];
  }
}

/** The policy's files, by path. */
export function printPolicy({ objects, profiles, audit, files }: Policy) {
  const declarations = [
    ...["base", "basic", "regex", "hashmap", "staticmap", "flow", "mic"].map((name) => `use nk.${name}._`),
    ...classDeclarations,
    ...objects
      .filter(({ name }) => !["base", "bool", "re"].includes(name))
      .flatMap((it) => block(`policy object ${it.name} : ${it.model}`, parameters(it))),
    ...Object.entries(profiles).map(([name, profile]) => {
      const levels = profile.map((it) => `${it.level} : ${dictionary(it.objects, (one) => dictionary(one, texts))}`);
      return `audit profile ${name} = {${levels.join(",\n  ")}}`;
    }),
    ...(audit ? [`audit default = ${audit.profile} ${audit.level}`] : []),
  ];
  return Object.fromEntries(
    Object.entries(files).map(([name, items]) => {
      const lines = items.flatMap((it) => (typeof it === "string" ? `use ${it}._` : section(it.kind, it)));
      return [`${name.replace(".", "/")}.psl`, [...lines, ...(name === "security" ? declarations : []), ""].join("\n")];
    }),
  );
}
