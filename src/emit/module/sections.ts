import { locate } from "../../diagnostics/span.js";
import type { Choice, Policy, Rule, Section, Statement } from "../../policy/ir.js";
import { portablePath } from "../../policy/tables.js";
import { lineComment } from "../escape.js";
import type { Code } from "../generated-file.js";
import { boundsOf, soleConditionOf } from "./bounds.js";
import { bigIntMark, type SharedValues, splitNumbers } from "./constants.js";
import { ExpressionPrinter } from "./expressions.js";

export interface CompiledSections {
  readonly bodies: Code;
  /** Rows of `SectionTables.sections` and `SectionTables.constants`. */
  readonly sections: readonly number[];
  readonly constants: readonly number[];
}

/** A section's code, cut at its numbers. */
interface Compiled {
  readonly pieces: readonly string[];
  readonly numbers: readonly number[];
  /** The one piece names a body that the runtime has, which takes every number from the table. */
  readonly isBuiltIn?: true;
}

/** Sections whose code differs only in its numbers. */
interface Shape extends Compiled {
  readonly index: number;
  readonly first: Section;
  /** Which numbers are not the same in all of them. */
  readonly varies: boolean[];
  count: number;
}

/**
 * Compiles each section to a function. Sections that differ only in their numbers share one, which takes those from
 * a table: ten thousand functions would each be too cold to optimize, and too many for the processor's caches.
 */
export function compileSections(policy: Policy, values: SharedValues): CompiledSections {
  const shapes = new Map<string, Shape>();
  // In one list, since a list for each section would take ten times the memory.
  const allNumbers: number[] = [];
  const compiled = policy.sections.map((section) => {
    const code = compile(section, values);
    const { pieces, numbers, isBuiltIn = false } = code;
    const key = pieces.join("\0");
    let shape = shapes.get(key);
    if (shape === undefined)
      shapes.set(key, (shape = { ...code, index: shapes.size, first: section, varies: [], count: 0 }));
    shape.count++;
    for (const [index, number] of numbers.entries()) {
      shape.varies[index] ||= isBuiltIn || number !== shape.numbers[index];
      allNumbers.push(number);
    }
    return { section, shape };
  });

  const sections: number[] = [];
  const constants: number[] = [];
  let start = 0;
  for (const { section, shape } of compiled) {
    sections.push(constants.length, Number(section.readsMessage));
    constants.push(firstSiteOf(section), shape.index);
    const numbers = allNumbers.slice(start, (start += shape.numbers.length));
    for (const [index, number] of numbers.entries()) if (shape.varies[index] === true) constants.push(number);
  }
  return { bodies: [...shapes.values()].flatMap((shape) => printBody(policy, shape)), sections, constants };
}

function compile(section: Section, values: SharedValues): Compiled {
  const condition = soleConditionOf(section);
  if (condition?.kind === "literal" && condition.value) return { pieces: ["kss.grant,"], numbers: [], isBuiltIn: true };
  const bounds = condition && boundsOf(condition);
  if (bounds === undefined)
    return splitNumbers(new StatementPrinter(firstSiteOf(section), values).print(section.body, "").join("\n"));
  const { field, min, max } = bounds;
  const body = `kss.bounded.${field.type.name.toLowerCase()}, // Its numbers are an offset, and the least and greatest value to grant.`;
  return { pieces: [body], numbers: [field.offset, Number(min), Number(max)], isBuiltIn: true };
}

function firstSiteOf({ body }: Section): number {
  return body[0]?.site.index ?? 0;
}

function printBody(policy: Policy, shape: Shape): Code {
  const { path, line } = locate(shape.first.span);
  const others = shape.count === 1 ? "" : `, and ${shape.count - 1} more of the same shape`;
  return [
    ...lineComment(`${portablePath(policy, path)}:${line}${others}`),
    ...(shape.isBuiltIn ? shape.pieces : printFunction(shape)),
  ];
}

function printFunction({ pieces, numbers, varies }: Shape): Code {
  // The first two constants of a section are its site and its body.
  let slot = 2;
  const numberAt = (index: number): string => {
    const number = numbers[index];
    if (number === undefined) return "";
    const isWide = pieces[index + 1]?.startsWith(bigIntMark) === true;
    if (varies[index] === true) return isWide ? `BigInt(e.constant(${slot++}))` : `e.constant(${slot++})`;
    const literal = `${number}${isWide ? "n" : ""}`;
    return number < 0 ? `(${literal})` : literal;
  };
  const code = pieces.map((piece, index) => piece.replace(bigIntMark, "") + numberAt(index)).join("");
  const [usesMessage, usesObjects] = [/[( ]m,/.test(code), /(?<![\w.])o\./.test(code)];
  const parameters = ["e", ...(usesMessage ? ["m"] : usesObjects ? ["_"] : []), ...(usesObjects ? ["o"] : [])];
  return [`(${parameters.join(", ")}) => {`, code.split("\n"), "},"];
}

class StatementPrinter {
  readonly #expressions: ExpressionPrinter;
  #temporaries = 0;

  constructor(firstSite: number, values: SharedValues) {
    this.#expressions = new ExpressionPrinter(firstSite, values);
  }

  print(statements: readonly Statement[], indent: string): string[] {
    return statements.flatMap((statement) => {
      const call = (this.#expressions.statement = this.#expressions.numberOf(statement.site));
      const discarded = statement.discarded.map((operand) => `void ${this.#expressions.print(operand)};`);
      const lines = statement.kind === "choice" ? this.#choice(statement, call) : this.#rule(statement, call);
      return [...discarded, ...lines].map((line) => indent + line);
    });
  }

  #rule(rule: Rule, call: number): string[] {
    const expressions = this.#expressions;
    if (rule.kind === "check") {
      const condition = expressions.print(rule.condition);
      const isBracketed = rule.condition.kind !== "not" && condition.startsWith("(");
      return [`e.check(${call}, ${isBracketed ? condition.slice(1, -1) : condition});`];
    }
    // An argument that can fail or that reads state is evaluated now, before any rule runs.
    const lines: string[] = [];
    const printed = rule.call.arguments.map((argument) => {
      const before = expressions.effects;
      const code = expressions.argument(argument);
      if (expressions.effects === before) return code;
      const name = `argument${this.#temporaries++}`;
      lines.push(`const ${name} = ${code};`);
      return name;
    });
    return [...lines, `e.defer(${call}, () => ${expressions.call(rule.call, printed)});`];
  }

  #choice({ call, arms, otherwise }: Choice, number: number): string[] {
    const subject = this.#expressions.call(call);
    const clause = (label: string, body: readonly Statement[]): string[] => [
      `  ${label}: {`,
      ...this.print(body, "    "),
      "    break;",
      "  }",
    ];
    return [
      `switch (e.arm(${number}, ${subject})) {`,
      ...arms.flatMap(({ body }, index) => clause(`case ${index}`, body)),
      ...(otherwise ? clause("default", otherwise.body) : []),
      "}",
    ];
  }
}
