import type { Reporter } from "../../diagnostics/reporter.js";
import type { SourceFile } from "../../source/source-file.js";
import type { Link, SyntaxTree } from "../ast.js";
import { BaseParser, type ParserOptions } from "../base-parser.js";
import { groupByPrecedence } from "../precedence.js";
import { keywords, marks, Name, punctuation, vocabulary } from "../tokens.js";
import type {
  CompositeNode,
  ConstantNode,
  Direction,
  FieldNode,
  IdlDeclaration,
  IdlExpression,
  IdlOperator,
  InterfaceNode,
  MethodNode,
  ParameterNode,
  TypedefNode,
  TypeNode,
} from "./ast.js";
import { idlHint } from "./hints.js";

const openers = keywords("package", "import", "const", "typedef", "struct", "union", "interface");
const words = { ...openers, ...keywords("string", "bytes", "array", "sequence", "in", "out", "error") };
const binary = punctuation("+", "-", "*", "/", "%", "**", "<<", ">>");
const signs = { ...marks, ...binary, ...punctuation("~", "<", ">") };
const levels: IdlOperator[][] = [
  ["+", "-"],
  ["*", "/", "%"],
  ["**", "<<", ">>"],
];

type IdlLink = Link<IdlOperator, IdlExpression>;

export class IdlParser extends BaseParser<IdlDeclaration> {
  constructor(options: ParserOptions = {}) {
    super(vocabulary(words, signs), options);
    this.performSelfAnalysis();
  }

  protected atDeclaration(): boolean {
    if (this.at(1, words.interface)) return this.at(2, signs["{"]);
    return Object.values(openers).some((opener) => this.at(1, opener)) && this.at(2, Name);
  }

  protected override hintAt(word: string): string | undefined {
    return idlHint(
      [-2, -1, 0].map((distance) => this.LA(distance).image),
      word,
    );
  }

  protected readonly file = this.RULE("file", () => this.declarations(this.#declaration));

  readonly #declaration = this.RULE("declaration", (): IdlDeclaration => {
    return this.OR<IdlDeclaration>([
      { ALT: () => this.SUBRULE(this.#packageOrImport) },
      { ALT: () => this.SUBRULE(this.#constant) },
      { ALT: () => this.SUBRULE(this.#typedef) },
      { ALT: () => this.SUBRULE(this.#composite) },
      { ALT: () => this.SUBRULE(this.#interface) },
    ]);
  });

  readonly #packageOrImport = this.RULE("packageOrImport", (): IdlDeclaration => {
    const start = this.mark();
    const kind = this.oneOf(words, ["package", "import"]);
    return { kind, name: this.SUBRULE(this.dottedName), doc: this.docFrom(start) };
  });

  readonly #constant = this.RULE("constant", (): ConstantNode => {
    const start = this.CONSUME(words.const).startOffset;
    const type = this.SUBRULE(this.#type);
    const name = this.SUBRULE(this.name);
    this.CONSUME(signs["="]);
    return { kind: "const", type, name, value: this.SUBRULE(this.#expression), doc: this.docFrom(start) };
  });

  readonly #typedef = this.RULE("typedef", (): TypedefNode => {
    const start = this.CONSUME(words.typedef).startOffset;
    return { kind: "typedef", type: this.SUBRULE(this.#type), name: this.SUBRULE(this.name), doc: this.docFrom(start) };
  });

  readonly #composite = this.RULE("composite", (): CompositeNode => {
    const start = this.mark();
    const kind = this.oneOf(words, ["struct", "union"]);
    const name = this.SUBRULE(this.name);
    return { kind, name, fields: this.block(this.#field, "a field"), doc: this.docFrom(start) };
  });

  readonly #field = this.RULE("field", (): FieldNode => {
    const start = this.mark();
    return { type: this.SUBRULE(this.#type), name: this.SUBRULE(this.name), doc: this.docFrom(start) };
  });

  readonly #interface = this.RULE("interface", (): InterfaceNode => {
    const keyword = this.CONSUME(words.interface);
    const name = { text: keyword.image, span: this.spanOf(keyword) };
    return {
      kind: "interface",
      name,
      methods: this.block(this.#method, "a method"),
      doc: this.docFrom(keyword.startOffset),
    };
  });

  readonly #method = this.RULE("method", (): MethodNode => {
    const start = this.mark();
    const name = this.SUBRULE(this.name);
    this.CONSUME(signs["("]);
    const parameters = this.commaList(this.#parameter, signs[")"], "`in`, `out`, `error`");
    return { name, parameters, doc: this.docFrom(start) };
  });

  readonly #parameter = this.RULE("parameter", (): ParameterNode => {
    const start = this.mark();
    const direction: Direction = this.oneOf(words, ["in", "out", "error"]);
    return { direction, type: this.SUBRULE(this.#type), name: this.SUBRULE(this.name), doc: this.docFrom(start) };
  });

  readonly #type = this.RULE("type", (): TypeNode => {
    const bounded = (): boolean => this.at(2, signs["<"]);
    return this.OR<TypeNode>({
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: "a type",
      DEF: [
        { GATE: bounded, ALT: () => this.SUBRULE(this.#bufferType) },
        { GATE: bounded, ALT: () => this.SUBRULE(this.#collectionType) },
        {
          ALT: () => {
            const name = this.SUBRULE(this.dottedName);
            return { kind: "named", name, span: name.span };
          },
        },
      ],
    });
  });

  readonly #bufferType = this.RULE("bufferType", (): TypeNode => {
    const start = this.mark();
    const kind = this.oneOf(words, ["string", "bytes"]);
    this.CONSUME(signs["<"]);
    const bound = this.SUBRULE(this.#expression);
    this.CONSUME(signs[">"]);
    return { kind, bound, span: this.spanFrom(start) };
  });

  readonly #collectionType = this.RULE("collectionType", (): TypeNode => {
    const start = this.mark();
    const kind = this.oneOf(words, ["array", "sequence"]);
    this.CONSUME(signs["<"]);
    const element = this.nested(() => this.SUBRULE(this.#type));
    this.CONSUME(signs[","]);
    const bound = this.SUBRULE(this.#expression);
    this.CONSUME(signs[">"]);
    return { kind, element, bound, span: this.spanFrom(start) };
  });

  readonly #expression = this.RULE("expression", (): IdlExpression => {
    const first = this.SUBRULE(this.#operand);
    const rest: IdlLink[] = [];
    this.MANY(() => {
      const operator = this.oneOf(binary, ["+", "-", "*", "/", "%", "**", "<<", ">>"]);
      rest.push({ operator, operatorSpan: this.spanOf(this.LA(0)), operand: this.SUBRULE1(this.#operand) });
    });
    return this.ACTION(() => {
      this.#refuseUnorderedOperators(rest);
      return groupByPrecedence(first, rest, levels, (chain) => chain);
    });
  });

  readonly #operand = this.RULE("operand", (): IdlExpression => {
    const start = this.mark();
    return this.OR1<IdlExpression>({
      ERR_MSG: "an integer expression",
      DEF: [
        { ALT: () => this.SUBRULE(this.integer) },
        { ALT: () => ({ kind: "constant", name: this.SUBRULE(this.dottedName), span: this.spanFrom(start) }) },
        {
          ALT: () => {
            const operator = this.oneOf(signs, ["-", "~"]);
            const operand = this.nested(() => this.SUBRULE(this.#operand));
            return { kind: "unary", operator, operand, span: this.spanFrom(start) };
          },
        },
        {
          ALT: () => {
            this.CONSUME(signs["("]);
            const inner = this.nested(() => this.SUBRULE(this.#expression));
            this.CONSUME(signs[")"]);
            return { ...inner, span: this.spanFrom(start) };
          },
        },
      ],
    });
  });

  /** `**` does not chain, and a shift has no order with any other binary operator. */
  #refuseUnorderedOperators(links: readonly IdlLink[]): void {
    links.forEach(({ operator: second, operatorSpan }, index) => {
      const first = links[index - 1]?.operator;
      if (first === undefined) return;
      const hasShift = [first, second].some((operator) => operator === "<<" || operator === ">>");
      if (hasShift || (first === "**" && second === "**")) {
        this.abandon((to) => to.report("needs-parentheses", operatorSpan, { first, second }));
      }
    });
  }
}

let parser: IdlParser | undefined;

export function parseIdl(file: SourceFile, reporter: Reporter): SyntaxTree<IdlDeclaration> {
  return (parser ??= new IdlParser()).parse(file, reporter);
}
