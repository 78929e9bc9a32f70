import type { IOrAlt, OrMethodOpts } from "chevrotain";
import type { Link, NameNode } from "../ast.js";
import { BaseParser } from "../base-parser.js";
import { regexBlockValue } from "../literals.js";
import { groupByPrecedence } from "../precedence.js";
import { Name, RegexBlock, Text } from "../tokens.js";
import type {
  AccessStep,
  CallNode,
  DictionaryNode,
  EntryNode,
  ExpressionNode,
  PslOperator,
  PslTypeNode,
  TextNode,
  TypeFieldNode,
} from "./ast.js";
import { binary, signs } from "./tokens.js";

const levels: PslOperator[][] = [
  ["==>"],
  ["||"],
  ["&&"],
  ["==", "!=", "<", "<=", ">", ">="],
  ["|"],
  ["&"],
  ["+", "-"],
  ["*"],
];
const operators = levels.flat();

/** The rules for PSL's expressions and types. */
export abstract class ExpressionParser<Declaration> extends BaseParser<Declaration> {
  protected readonly expression = this.RULE("expression", (): ExpressionNode => {
    const first = this.SUBRULE(this.operand);
    const rest: Link<PslOperator, ExpressionNode>[] = [];
    this.MANY(() => {
      const operator = this.oneOf(binary, operators);
      rest.push({ operator, operatorSpan: this.spanOf(this.LA(0)), operand: this.SUBRULE1(this.operand) });
    });
    return this.RECORDING_PHASE ? first : groupByPrecedence(first, rest, levels, (chain) => chain);
  });

  readonly #operands: OrMethodOpts<ExpressionNode> = {
    ERR_MSG: "an expression",
    DEF: [{ ALT: () => this.SUBRULE(this.#access) }, { ALT: () => this.SUBRULE(this.#unary) }],
  };
  protected readonly operand = this.RULE("operand", (): ExpressionNode => this.OR(this.#operands));

  readonly #unary = this.RULE("unary", (): ExpressionNode => {
    const start = this.mark();
    const operator = this.oneOf(signs, ["!", "~", "-"]);
    const operand = this.nested(() => this.SUBRULE(this.operand));
    return { kind: "unary", operator, operand, span: this.spanFrom(start) };
  });

  readonly #access = this.RULE("access", (): ExpressionNode => {
    const start = this.mark();
    const target = this.SUBRULE(this.#primary);
    const steps: AccessStep[] = [];
    this.MANY(() => steps.push(this.SUBRULE(this.#accessStep)));
    return steps.length === 0 ? target : { kind: "access", target, steps, span: this.spanFrom(start) };
  });

  readonly #steps: IOrAlt<AccessStep>[] = [
    { ALT: () => ({ kind: "field", name: this.SUBRULE(this.name) }) },
    {
      ALT: () => {
        this.CONSUME(signs["["]);
        const index = this.nested(() => this.SUBRULE(this.expression));
        this.CONSUME(signs["]"]);
        return { kind: "index", index };
      },
    },
  ];
  readonly #accessStep = this.RULE("accessStep", (): AccessStep => {
    this.CONSUME(signs["."]);
    return this.OR(this.#steps);
  });

  readonly #primaries: OrMethodOpts<ExpressionNode> = {
    IGNORE_AMBIGUITIES: true,
    DEF: [
      { GATE: () => this.#atCall(), ALT: () => this.SUBRULE(this.call) },
      { ALT: () => this.SUBRULE(this.atom) },
      { ALT: () => this.SUBRULE(this.#argument) },
    ],
  };
  readonly #primary = this.RULE("primary", (): ExpressionNode => this.OR(this.#primaries));

  readonly #atoms: OrMethodOpts<ExpressionNode> = {
    ERR_MSG: "a name, a text literal or an integer",
    DEF: [
      { ALT: () => asExpression(this.SUBRULE(this.name)) },
      { ALT: () => this.SUBRULE(this.integer) },
      { ALT: () => this.SUBRULE(this.text) },
    ],
  };
  protected readonly atom = this.RULE("atom", (): ExpressionNode => this.OR(this.#atoms));

  protected readonly text = this.RULE("text", (): TextNode => {
    const token = this.OR([{ ALT: () => this.CONSUME(Text) }, { ALT: () => this.CONSUME(RegexBlock) }]);
    const value = this.ACTION(() => this.textOf(token, token.tokenType === RegexBlock ? regexBlockValue : undefined));
    return { kind: "text", value, span: this.spanOf(this.LA(0)) };
  });

  protected readonly call = this.RULE("call", (): CallNode => {
    const start = this.mark();
    const callee = this.SUBRULE(this.dottedName);
    return { kind: "call", callee, argument: this.SUBRULE(this.#argument), span: this.spanFrom(start) };
  });

  readonly #arguments: IOrAlt<ExpressionNode>[] = [
    { ALT: () => this.SUBRULE(this.#parenthesized) },
    { ALT: () => this.SUBRULE(this.dictionary) },
    { ALT: () => this.SUBRULE(this.#list) },
  ];
  readonly #argument = this.RULE("argument", (): ExpressionNode => this.nested(() => this.OR(this.#arguments)));

  readonly #parenthesized = this.RULE("parenthesized", (): ExpressionNode => {
    const start = this.CONSUME(signs["("]).startOffset;
    const inner = this.OPTION(() => this.SUBRULE(this.expression));
    this.CONSUME(signs[")"]);
    return inner ?? { kind: "unit", span: this.spanFrom(start) };
  });

  readonly #list = this.RULE("list", (): ExpressionNode => {
    const start = this.CONSUME(signs["["]).startOffset;
    const items = this.commaList(this.expression, signs["]"], "an expression");
    return { kind: "list", items, span: this.spanFrom(start) };
  });

  protected readonly dictionary = this.RULE("dictionary", (): DictionaryNode => {
    const start = this.CONSUME(signs["{"]).startOffset;
    const entries = this.commaList(this.#entry, signs["}"], "a field");
    return { kind: "dictionary", entries, span: this.spanFrom(start) };
  });

  readonly #entry = this.RULE("entry", (): EntryNode => {
    const key = this.OR([{ ALT: () => this.SUBRULE(this.atom) }, { ALT: () => this.SUBRULE(this.#list) }]);
    this.CONSUME(signs[":"]);
    return { key, value: this.SUBRULE(this.expression) };
  });

  protected readonly type = this.RULE("type", (): PslTypeNode => {
    const start = this.mark();
    const first = this.nested(() => this.SUBRULE(this.#simpleType));
    const members = [first];
    this.MANY(() => {
      this.CONSUME(signs["|"]);
      members.push(this.nested(() => this.SUBRULE1(this.#simpleType)));
    });
    return members.length === 1 ? first : { kind: "variant", members, span: this.spanFrom(start) };
  });

  readonly #simpleType = this.RULE("simpleType", (): PslTypeNode => {
    return this.OR<PslTypeNode>({
      ERR_MSG: "a type",
      DEF: [
        { ALT: () => this.SUBRULE(this.text) },
        { ALT: () => this.SUBRULE(this.integer) },
        { ALT: () => this.SUBRULE(this.#namedType) },
        { ALT: () => this.SUBRULE(this.#unitType) },
        { ALT: () => this.SUBRULE(this.#tupleType) },
        { ALT: () => this.SUBRULE(this.#dictionaryType) },
      ],
    });
  });

  readonly #namedType = this.RULE("namedType", (): PslTypeNode => {
    const { image: name, startOffset } = this.CONSUME(Name);
    const parameters = this.OPTION(() => {
      this.CONSUME(signs["<"]);
      return this.commaList(this.type, signs[">"], "a type");
    });
    return { kind: "named", name, parameters: parameters ?? [], span: this.spanFrom(startOffset) };
  });

  readonly #unitType = this.RULE("unitType", (): PslTypeNode => {
    const start = this.CONSUME(signs["("]).startOffset;
    this.CONSUME(signs[")"]);
    return { kind: "named", name: "()", parameters: [], span: this.spanFrom(start) };
  });

  readonly #tupleType = this.RULE("tupleType", (): PslTypeNode => {
    const start = this.CONSUME(signs["["]).startOffset;
    return { kind: "tuple", members: this.commaList(this.type, signs["]"], "a type"), span: this.spanFrom(start) };
  });

  readonly #dictionaryType = this.RULE("dictionaryType", (): PslTypeNode => {
    const start = this.CONSUME(signs["{"]).startOffset;
    const fields = this.commaList(this.#typeField, signs["}"], "a field");
    return { kind: "dictionary", fields, span: this.spanFrom(start) };
  });

  readonly #typeField = this.RULE("typeField", (): TypeFieldNode => {
    const name = this.SUBRULE(this.name);
    this.CONSUME(signs[":"]);
    return { name, type: this.SUBRULE(this.type) };
  });

  /** `method` or `object.method`, and then the bracket that opens an argument. */
  #atCall(): boolean {
    const { tokenType } = this.LA(this.at(2, signs["."]) && this.at(3, Name) ? 4 : 2);
    return tokenType === signs["("] || tokenType === signs["{"] || tokenType === signs["["];
  }
}

function asExpression({ text, span }: NameNode): ExpressionNode {
  return { kind: "name", text, span };
}
