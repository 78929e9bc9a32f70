import { Alternation, NonTerminal, Option, Repetition, RepetitionMandatory, Terminal } from "chevrotain";

const terminals = {
  Name: String.raw`[A-Za-z_] [A-Za-z0-9_]*  /* keywords too */`,
  Integer: String.raw`[0-9]+ | "0" [xX] [0-9a-fA-F]+ | "0" [oO] [0-7]+`,
  Text: String.raw`'"' ([^"\#xA] | "\" [^#xA])* '"'`,
  RegexBlock: '"```regex" (Char* - (Char* "```" Char*)) "```"',
};

/** A parser's grammar in the W3C's EBNF, from its `file` rule down. */
export function toEbnf(language: string, parser) {
  const rules = parser.getGAstProductions();
  const reached = new Set(["file"]);
  const used = new Set<string>();

  const sequence = (items) => items.map(item).join(" ");
  const grouped = (items) => (items.length === 1 ? item(items[0]) : `(${sequence(items)})`);
  const choices = (node) => node.definition.map((alternative) => sequence(alternative.definition));
  function item(node) {
    if (node instanceof Terminal) return (used.add(node.terminalType.name), node.terminalType.name);
    if (node instanceof NonTerminal) return (reached.add(node.nonTerminalName), node.nonTerminalName);
    if (node instanceof Alternation) return `(${choices(node).join(" | ")})`;
    if (node instanceof Option) return `${grouped(node.definition)}?`;
    if (node instanceof Repetition) return `${grouped(node.definition)}*`;
    if (node instanceof RepetitionMandatory) return `${grouped(node.definition)}+`;
    throw new Error(`no EBNF for ${node.constructor.name}`);
  }

  const lines: string[] = [];
  for (const name of reached) {
    const [first, ...rest] = rules[name].definition;
    lines.push(
      `${name} ::= ${first instanceof Alternation && rest.length === 0 ? choices(first).join(" | ") : sequence([first, ...rest])}`,
    );
  }
  const tokens = Object.entries(terminals).flatMap(([name, pattern]) =>
    used.has(name) ? `${name} ::= ${pattern}` : [],
  );
  const note = "White space and comments may stand between tokens. The manual gives the precedence of operators.";
  return [
    `/* ${language}, generated from the parser by \`npm test -- -u\`.`,
    `   ${note} */`,
    "",
    ...lines,
    "",
    ...tokens,
    "",
  ].join("\n");
}
