import { createToken, EmbeddedActionsParser, EOF, type IToken } from "chevrotain";
import { SourceFile } from "../../source/source-file.js";
import type { Argument, Command, Script } from "./ast.js";
import { nestBlocks } from "./blocks.js";

const Word = createToken({ name: "Word" });
const Open = createToken({ name: "Open" });
const Close = createToken({ name: "Close" });
/** The start of something that is never closed. */
const Stray = createToken({ name: "Stray" });

const trivia = String.raw`[ \t\n]+|#\[(?<comment>=*)\[[^]*?\]\k<comment>\]|#(?!\[=*\[)[^\n]*`;
const enclosed = String.raw`\[(?<fence>=*)\[[^]*?\]\k<fence>\]|"[^"\\]*(?:\\[^][^"\\]*)*"`;
/** With the old forms `-Da="b c"` and `$(make)`. */
const unquoted = String.raw`(?!\[=*\[|")(?:[^ \t\n()#"\\$]+|\$\(\w*\)|\$|\\.|"(?:\$\(\w*\)|[^\n()#"\\]|\\.)*")+`;
const piece = new RegExp(`${trivia}|${enclosed}|${unquoted}|[()]`, "y");

/** Building one of Chevrotain's lexers would take longer than a project's files take to read. */
function tokenize(text: string): IToken[] {
  const tokens: IToken[] = [];
  for (let at = 0; at < text.length; at = piece.lastIndex) {
    piece.lastIndex = at;
    const first = text.charAt(at);
    const isWhole = piece.test(text);
    if (isWhole && " \t\n#".includes(first)) continue;
    const tokenType = !isWhole ? Stray : first === "(" ? Open : first === ")" ? Close : Word;
    const image = text.slice(at, piece.lastIndex);
    tokens.push({ image, startOffset: at, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0 });
    if (!isWhole) break;
  }
  return tokens;
}

function argumentOf({ image }: IToken): Argument {
  if (image.startsWith('"')) return { kind: "quoted", text: image.slice(1, -1) };
  const fence = image.startsWith("[") ? /^\[=*\[/.exec(image)?.[0].length : undefined;
  if (fence === undefined) return { kind: "unquoted", text: image };
  return { kind: "bracket", text: image.slice(image[fence] === "\n" ? fence + 1 : fence, -fence) };
}

export class CMakeParser extends EmbeddedActionsParser {
  #file = new SourceFile("", "");

  constructor({ validate = false } = {}) {
    super([Word, Open, Close, Stray], { maxLookahead: 1, skipValidations: !validate });
    this.performSelfAnalysis();
  }

  parse(file: SourceFile): Script {
    this.#file = file;
    this.input = tokenize(file.text);
    const commands = this.#script();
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

  readonly #script = this.RULE("script", (): Command[] => {
    const commands: Command[] = [];
    this.MANY(() => {
      const { image, startOffset } = this.CONSUME(Word);
      const args: Argument[] = [];
      this.SUBRULE(this.#parentheses, { ARGS: [args] });
      commands.push({
        name: image.toLowerCase(),
        args,
        span: this.#file.span(startOffset, startOffset + image.length),
      });
    });
    return commands;
  });

  readonly #parentheses = this.RULE("parentheses", (args: Argument[] = []): void => {
    this.CONSUME(Open);
    this.MANY(() => args.push(argumentOf(this.CONSUME(Word))));
    this.MANY1(() => {
      args.push({ kind: "unquoted", text: "(" });
      this.SUBRULE(this.#parentheses, { ARGS: [args] });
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
