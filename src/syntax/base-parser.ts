import {
  EmbeddedActionsParser,
  EOF,
  type IRecognitionException,
  isRecognitionException,
  type IToken,
  type ParserMethod,
  tokenMatcher,
  type TokenType,
} from "chevrotain";
import { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/span.js";
import { limits } from "../source/limits.js";
import { SourceFile } from "../source/source-file.js";
import type { IntegerNode, NameNode, SyntaxTree } from "./ast.js";
import { Comments } from "./comments.js";
import { expectations, explainFault } from "./explain-fault.js";
import { Tokenizer } from "./lexer.js";
import { integerValue, looksOctal, textValue } from "./literals.js";
import { lazyLookahead } from "./lookahead.js";
import { Recovery } from "./recovery.js";
import { hasTooManyTokens, type Stretch, stretchAt, stretchesOf } from "./stretches.js";
import { Integer, marks, Name } from "./tokens.js";

export interface ParserOptions {
  /** Run Chevrotain's checks of the grammar. They are slow, so only a test does. */
  readonly validate?: boolean;
}

/** Gives what is kept of the declarations of a stretch. Parsing it again reports nothing. */
type Thinning<T> = (parsed: T[], parseAgain: () => T[]) => T[];

/** Drops the current declaration after its fault has been reported. */
class Abandoned extends Error {}

/** Everything that belongs to one file. */
class Run {
  readonly file: SourceFile;
  readonly reporter: Reporter;
  comments = new Comments("", []);
  readonly droppedNames = new Set<string>();
  recovery: Recovery | undefined;
  faults = 0;
  nesting = 0;

  constructor(file = new SourceFile("", ""), reporter = new Reporter()) {
    this.file = file;
    this.reporter = reporter;
  }
}

/** What the languages' parsers share: names, literals, spans, and recovery at declaration boundaries. */
export abstract class BaseParser<Declaration> extends EmbeddedActionsParser {
  /** Chevrotain's own cursor: the index of the token consumed last. */
  declare protected currIdx: number;
  readonly #lexer: Tokenizer;
  #tokens: IToken[] = [];
  #run = new Run();

  protected constructor(tokens: TokenType[], { validate = false }: ParserOptions) {
    super(tokens, {
      maxLookahead: 1,
      lookaheadStrategy: lazyLookahead(1),
      skipValidations: !validate,
      errorMessageProvider: expectations,
    });
    this.#lexer = new Tokenizer(tokens);
  }

  protected abstract readonly file: ParserMethod<[], Declaration[]>;

  /** Whether the next tokens look like the start of a declaration. Recovery resumes at such a place. */
  protected abstract atDeclaration(): boolean;

  /** Advice on a fault at this word, which is the next token. */
  protected hintAt?(word: string): string | undefined;

  parse(file: SourceFile, reporter: Reporter, thin?: Thinning<Declaration>): SyntaxTree<Declaration> {
    return this.parseWith(this.file, file, reporter, thin);
  }

  parseWith<T>(rule: ParserMethod<[], T[]>, file: SourceFile, reporter: Reporter, thin?: Thinning<T>): SyntaxTree<T> {
    if (hasTooManyTokens(file.text)) {
      reporter.report("limit-exceeded", file.span(0, 0), { what: "the number of tokens", limit: limits.tokens });
      // Any declaration may be among those lost.
      return { file, declarations: [], damaged: true, droppedNames: new Set(["use", "import"]) };
    }
    const run = new Run(file, reporter);
    const parsed: T[][] = [];
    for (const stretch of stretchesOf(this.#lexer, file.text)) {
      const nodes = this.#parseStretch(rule, run, stretch);
      parsed.push(thin ? thin(nodes, this.#again(rule, file, stretch.start, stretch.end)) : nodes);
      if (run.faults >= limits.syntaxErrors) break;
    }
    const damaged = run.faults > 0 || file.traits.damaged === true;
    return { file, declarations: parsed.flat(), damaged, droppedNames: run.droppedNames };
  }

  #again<T>(rule: ParserMethod<[], T[]>, file: SourceFile, start: number, end: number): () => T[] {
    return () => this.#parseStretch(rule, new Run(file), stretchAt(this.#lexer, file.text, start, end));
  }

  #parseStretch<T>(rule: ParserMethod<[], T[]>, run: Run, { tokens, comments }: Stretch): T[] {
    run.comments = new Comments(run.file.text, comments);
    run.recovery = undefined;
    this.#run = run;
    this.#tokens = tokens;
    // Chevrotain pads the array that it is given.
    this.input = tokens.slice();
    const nodes = rule.call(this);
    this.input = this.#tokens = [];
    this.#run = new Run();
    return nodes;
  }

  protected readonly name = this.RULE("name", (): NameNode => {
    const { image, startOffset } = this.CONSUME(Name);
    return { text: image, span: this.spanFrom(startOffset) };
  });

  protected readonly dottedName = this.RULE("dottedName", (): NameNode => {
    const first = this.CONSUME(Name);
    let text = first.image;
    this.MANY({
      // `.[` indexes, and `._` ends an include.
      GATE: () => !this.at(2, marks["["]) && this.LA(2).image !== "_",
      DEF: () => {
        this.CONSUME(marks["."]);
        text += `.${this.CONSUME1(Name).image}`;
      },
    });
    return { text, span: this.spanFrom(first.startOffset) };
  });

  protected readonly integer = this.RULE("integer", (): IntegerNode => {
    const { image: text, startOffset } = this.CONSUME(Integer);
    const span = this.spanFrom(startOffset);
    const value = this.ACTION(
      () => integerValue(text) ?? this.abandon((to) => to.report("bad-number", span, { text })),
    );
    if (!this.RECORDING_PHASE && looksOctal(text)) this.#run.reporter.report("leading-zero", span, { text, value });
    return { kind: "integer", value, span };
  });

  /** The body of a `file` rule: declarations up to the end, each with an optional `;`. */
  protected declarations<T>(rule: ParserMethod<[], T>): T[] {
    const parsed: T[] = [];
    const one = (): void => {
      const declaration = this.SUBRULE(rule);
      this.OPTION(() => this.CONSUME(marks[";"]));
      if (!this.RECORDING_PHASE && this.#isInsideWord()) this.CONSUME(EOF, { ERR_MSG: "the end of the name" });
      parsed.push(declaration);
    };
    if (this.RECORDING_PHASE) this.MANY(one);
    else while (!this.at(1, EOF)) this.#recovering(one);
    return parsed;
  }

  /** Runs `parse`; when it fails, reports the fault and moves on to the next declaration. */
  #recovering(parse: () => void): void {
    const start = this.currIdx + 1;
    try {
      parse();
    } catch (failure) {
      if (failure instanceof Error && isRecognitionException(failure)) this.#explain(failure as IRecognitionException);
      else if (!(failure instanceof Abandoned)) throw failure;
      this.#skipDeclaration(start);
    }
  }

  protected abandon(report: (reporter: Reporter) => void): never {
    report(this.#run.reporter);
    throw new Abandoned();
  }

  /** Bounds recursion, here and in every later stage that walks the tree. */
  protected nested<T>(parse: () => T): T {
    if (++this.#run.nesting > limits.nesting) {
      const span = this.spanOf(this.LA(0));
      this.abandon((to) => to.report("limit-exceeded", span, { what: "the nesting", limit: limits.nesting }));
    }
    const result = parse();
    this.#run.nesting--;
    return result;
  }

  // The next three are pieces of the calling rule. They use its occurrence indexes from 7 up, and so each may
  // stand only once in it.

  /** One of several fixed tokens, as its text. */
  protected oneOf<T extends string>(tokens: Record<NoInfer<T>, TokenType>, texts: readonly T[]): T {
    // Building the alternatives is costly, and only the grammar and the error message need them.
    const next = texts.find((text) => this.LA(1).tokenType === tokens[text]);
    if (next === undefined) return this.OR7(texts.map((text) => ({ ALT: () => (this.CONSUME7(tokens[text]), text) })));
    this.CONSUME7(tokens[next]);
    return next;
  }

  /** Items in braces, each with an optional `;`. */
  protected block<T>(item: ParserMethod<[], T>, itemStart: string): T[] {
    const items: T[] = [];
    this.CONSUME7(marks["{"]);
    this.MANY7(() => {
      items.push(this.SUBRULE7(item));
      this.OPTION7(() => this.CONSUME7(marks[";"]));
    });
    this.CONSUME7(marks["}"], { ERR_MSG: `${itemStart} or \`}\`` });
    return items;
  }

  /** Items apart by commas, with an optional one at the end, and then `closer`. */
  protected commaList<T>(item: ParserMethod<[], T>, closer: TokenType, itemStart: string): T[] {
    const items: T[] = [];
    this.OPTION8(() => {
      items.push(this.SUBRULE8(item));
      this.MANY9({
        GATE: () => !this.at(2, closer),
        DEF: () => {
          this.CONSUME8(marks[","]);
          items.push(this.SUBRULE9(item));
        },
      });
      this.OPTION9(() => this.CONSUME9(marks[","]));
    });
    const awaitsItem = items.length === 0 || this.LA(0).tokenType === marks[","];
    this.CONSUME9(closer, { ERR_MSG: `${awaitsItem ? itemStart : "`,`"} or ${closer.LABEL ?? ""}` });
    return items;
  }

  protected at(distance: number, type: TokenType): boolean {
    return tokenMatcher(this.LA(distance), type);
  }

  /** The offset of the next token. */
  protected mark(): number {
    return this.LA(1).startOffset;
  }

  protected spanFrom(start: number): Span {
    const last = this.LA(0);
    return this.#run.file.span(start, last.startOffset + last.image.length);
  }

  protected spanOf({ startOffset, image }: IToken): Span {
    return this.#run.file.span(startOffset, startOffset + image.length);
  }

  /** The comments on the declaration that began at `start` and has just ended. */
  protected docFrom(start: number): string | undefined {
    return this.#run.comments.describing(start, this.spanFrom(start).end);
  }

  protected textOf(token: IToken, value: (image: string) => string = textValue): string {
    if (this.#run.file.traits.guessedEncoding === true && /[\u0080-\uffff]/.test(token.image)) {
      this.abandon((to) => to.report("ambiguous-encoding", this.spanOf(token), {}));
    }
    return value(token.image);
  }

  /** As after `my` in `my-app`: the declaration seems whole, but it names something that was not meant. */
  #isInsideWord(): boolean {
    const { image, startOffset } = this.LA(0);
    return this.mark() === startOffset + image.length && /\w$/.test(image);
  }

  #explain({ message: expected, token }: IRecognitionException): void {
    const { file, reporter } = this.#run;
    // What a damaged file lacks has been reported, and probably caused this.
    if (file.traits.damaged === true) return;
    const [previous, , next] = [0, 1, 2].map((distance) => this.#tokens[this.currIdx + distance]);
    explainFault({ expected, token, previous, next, hint: this.hintAt?.(token.image) }, file, reporter);
  }

  #skipDeclaration(start: number): void {
    const run = this.#run;
    const tokens = this.#tokens;
    const span = this.spanOf(this.LA(0));
    run.nesting = 0;
    run.recovery ??= new Recovery(run.file.text, tokens);
    let next = run.recovery.nextDeclaration(start, this.currIdx + 1, (index) => {
      this.currIdx = index - 1;
      return this.atDeclaration();
    });
    if (++run.faults >= limits.syntaxErrors) {
      run.reporter.report("limit-exceeded", span, { what: "the number of syntax errors", limit: limits.syntaxErrors });
      next = tokens.length;
    }
    for (const token of tokens.slice(start, next)) if (tokenMatcher(token, Name)) run.droppedNames.add(token.image);
    this.currIdx = next - 1;
  }
}
