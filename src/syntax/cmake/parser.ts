import { createToken, EmbeddedActionsParser, EOF, type IToken, Lexer, type TokenType } from "chevrotain";
import { SourceFile } from "../../source/source-file.js";
import type { Argument, Command, Script } from "./ast.js";
import { nestBlocks } from "./blocks.js";

/** Chevrotain would analyse a plain pattern, which costs more than reading a project's files does. */
function token(name: string, sticky: RegExp, more: { group?: string } = {}): TokenType {
  const pattern = (text: string, offset: number): RegExpExecArray | null => {
    sticky.lastIndex = offset;
    return sticky.exec(text);
  };
  return createToken({ name, pattern, line_breaks: false, ...more });
}

const Space = token("Space", /[ \t\n]+|#\[(=*)\[[^]*?\]\1\]|#(?!\[=*\[)[^\n]*/y, { group: Lexer.SKIPPED });
const Open = token("Open", /\(/y);
const Close = token("Close", /\)/y);
// Besides bracket and quoted arguments, this takes the old forms `-Da="b c"` and `$(make)` as one word.
const Word = token(
  "Word",
  /\[(=*)\[[^]*?\]\1\]|"[^"\\]*(?:\\[^][^"\\]*)*"|(?!\[=*\[|")(?:[^ \t\n()#"\\$]+|\$\(\w*\)|\$|\\.|"(?:\$\(\w*\)|[^\n()#"\\]|\\.)*")+/y,
);
const Stray = token("Stray", /[^]+/y);
const tokens = [Space, Word, Open, Close, Stray];

function argumentOf({ image }: IToken): Argument {
  if (image.startsWith('"')) return { kind: "quoted", text: image.slice(1, -1) };
  const fence = image.startsWith("[") ? /^\[=*\[/.exec(image)?.[0].length : undefined;
  if (fence === undefined) return { kind: "unquoted", text: image };
  return { kind: "bracket", text: image.slice(image[fence] === "\n" ? fence + 1 : fence, -fence) };
}

export class CMakeParser extends EmbeddedActionsParser {
  readonly #lexer = new Lexer(tokens, { positionTracking: "onlyOffset", skipValidations: true, safeMode: true });
  #file = new SourceFile("", "");

  constructor({ validate = false } = {}) {
    super(tokens, { maxLookahead: 1, skipValidations: !validate });
    this.performSelfAnalysis();
  }

  parse(file: SourceFile): Script {
    this.#file = file;
    this.input = this.#lexer.tokenize(file.text).tokens;
    const commands = this.script();
    const found = this.errors[0]?.token;
    this.input = [];
    if (found === undefined) {
      const odd = commands.find(({ name }) => !/^[a-z_]\w*$/.test(name));
      return odd === undefined ? nestBlocks(commands) : { problem: "this is not a command's name", span: odd.span };
    }
    const at = found.tokenType === EOF ? file.text.trimEnd().length : found.startOffset;
    const problem = found.tokenType === Stray ? "this is never closed" : "a parenthesis is missing or left over";
    return { problem, span: file.span(at, at + 1) };
  }

  private readonly script = this.RULE("script", (): Command[] => {
    const commands: Command[] = [];
    this.MANY(() => {
      const { image, startOffset } = this.CONSUME(Word);
      const args: Argument[] = [];
      this.SUBRULE(this.parentheses, { ARGS: [args] });
      commands.push({
        name: image.toLowerCase(),
        args,
        span: this.#file.span(startOffset, startOffset + image.length),
      });
    });
    return commands;
  });

  private readonly parentheses = this.RULE("parentheses", (args: Argument[] = []): void => {
    this.CONSUME(Open);
    this.MANY(() => args.push(argumentOf(this.CONSUME(Word))));
    this.MANY1(() => {
      args.push({ kind: "unquoted", text: "(" });
      this.SUBRULE(this.parentheses, { ARGS: [args] });
      args.push({ kind: "unquoted", text: ")" });
      this.MANY2(() => args.push(argumentOf(this.CONSUME1(Word))));
    });
    this.CONSUME(Close);
  });
}

let parser: CMakeParser | undefined;

export function parseCMake(file: SourceFile): Script {
  try {
    return (parser ??= new CMakeParser()).parse(file);
  } catch (failure) {
    // The stack of the parser, or that of the regular expression engine.
    if (!(failure instanceof RangeError)) throw failure;
    return { problem: "an argument is too long or too deeply nested", span: file.span(0, 0) };
  }
}
