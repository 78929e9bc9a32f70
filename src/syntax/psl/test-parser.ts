import { eventKinds } from "../../runtime/security/event.js";
import type { NameNode } from "../ast.js";
import { Name, Text } from "../tokens.js";
import type { CaseNode, Expectation, PslDeclaration, SelectorNode, SuiteNode, TestPartNode } from "./ast.js";
import { ExpressionParser } from "./expression-parser.js";
import { events, expectations, signs, words } from "./tokens.js";

type EventNode = Pick<CaseNode, "event" | "selectors">;
type Verdict = Pick<CaseNode, "expectation" | "title">;

/** The rules for selectors, and for PAL, the language of a policy's tests. */
export abstract class TestParser extends ExpressionParser<PslDeclaration> {
  protected readonly selectors = this.RULE("selectors", (): SelectorNode[] => {
    const selectors: SelectorNode[] = [];
    this.MANY({
      GATE: () => this.at(2, signs["="]),
      DEF: () => {
        const key = this.SUBRULE(this.name);
        this.CONSUME(signs["="]);
        selectors.push({ key, value: this.SUBRULE(this.dottedName) });
        this.OPTION(() => this.CONSUME(signs[","]));
      },
    });
    return selectors;
  });

  protected readonly suite = this.RULE("suite", (): SuiteNode => {
    const start = this.CONSUME(words.assert).startOffset;
    const title = this.OPTION(() => this.SUBRULE(this.#title));
    const span = this.spanFrom(start);
    return { kind: "suite", title, span, parts: this.block(this.#testPart, "`setup`, `sequence`, `finally`") };
  });

  readonly #testPart = this.RULE("testPart", (): TestPartNode => {
    const start = this.mark();
    const kind = this.oneOf(words, ["setup", "sequence", "finally"]);
    const title = this.OPTION(() => this.SUBRULE(this.#title));
    const span = this.spanFrom(start);
    return { kind, title, span, cases: this.block(this.testCase, "a test case") };
  });

  readonly #title = this.RULE("title", (): string => {
    const token = this.CONSUME(Text);
    return this.ACTION(() => this.textOf(token));
  });

  protected readonly testCase = this.RULE("testCase", (): CaseNode => {
    const start = this.mark();
    const before = this.OPTION({ GATE: () => !this.#atArrow(), DEF: () => this.SUBRULE(this.#verdict) });
    let after: Verdict | undefined;
    const variable = this.OPTION1({
      GATE: () => this.at(2, signs["<"]) && this.at(3, signs["-"]),
      DEF: () => {
        const name = this.SUBRULE(this.name);
        this.CONSUME(signs["<"]);
        this.CONSUME(signs["-"]);
        after = this.OPTION2({ GATE: () => before === undefined, DEF: () => this.SUBRULE1(this.#verdict) });
        return name;
      },
    });
    const { event, selectors } = this.OR<EventNode>({
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: "an event, such as `request ...` or `client ~> server : endpoint.Method`",
      DEF: [
        { GATE: () => this.at(this.#afterName(), signs["!"]), ALT: () => this.SUBRULE(this.#shortQuery) },
        { GATE: () => this.#atArrow(), ALT: () => this.SUBRULE(this.#shortCall) },
        { ALT: () => ({ event: this.oneOf(events, eventKinds), selectors: this.SUBRULE(this.selectors) }) },
      ],
    });
    const message = this.OPTION3(() => this.SUBRULE(this.dictionary));
    const { expectation, title } = before ?? after ?? { expectation: "grant", title: undefined };
    return { expectation, title, variable, event, selectors, message, span: this.spanFrom(start) };
  });

  readonly #verdict = this.RULE("verdict", (): Verdict => {
    const expectation: Expectation = this.oneOf(expectations, ["grant", "deny", "any"]);
    return { expectation, title: this.OPTION(() => this.SUBRULE(this.#title)) };
  });

  readonly #shortQuery = this.RULE("shortQuery", (): EventNode => {
    const source = this.SUBRULE(this.dottedName);
    this.CONSUME(signs["!"]);
    const method = this.SUBRULE1(this.dottedName);
    return { event: "security", selectors: [selector("src", source), selector("method", method)] };
  });

  readonly #shortCall = this.RULE("shortCall", (): EventNode => {
    const client = this.SUBRULE(this.dottedName);
    const event = this.OR<"request" | "response">([
      { ALT: () => (this.CONSUME(signs["~"]), this.CONSUME(signs[">"]), "request") },
      { ALT: () => (this.CONSUME(signs["<"]), this.CONSUME1(signs["~"]), "response") },
    ]);
    const server = this.SUBRULE1(this.dottedName);
    this.CONSUME(signs[":"]);
    const path = this.SUBRULE2(this.dottedName);
    return this.ACTION(() => {
      const [src, dst] = event === "request" ? [client, server] : [server, client];
      return { event, selectors: [selector("src", src), selector("dst", dst), ...this.#splitMethod(path)] };
    });
  });

  #splitMethod({ text, span }: NameNode): SelectorNode[] {
    const dot = text.lastIndexOf(".");
    if (dot < 0)
      this.abandon((to) => to.report("syntax", span, { expected: "`endpoint.Method`", found: `\`${text}\`` }));
    const method = text.slice(dot + 1);
    return [
      selector("endpoint", { text: text.slice(0, dot), span: { ...span, end: span.start + dot } }),
      selector("method", { text: method, span: { ...span, start: span.end - method.length } }),
    ];
  }

  /** How far ahead the token after the next dotted name is. */
  #afterName(): number {
    let distance = 2;
    while (this.at(distance, signs["."]) && this.at(distance + 1, Name)) distance += 2;
    return distance;
  }

  /** The next name is a process, whichever keyword it may look like. */
  #atArrow(): boolean {
    const { tokenType } = this.LA(this.#afterName());
    return tokenType === signs["~"] || tokenType === signs["<"] || tokenType === signs["!"];
  }
}

function selector(key: string, value: NameNode): SelectorNode {
  return { key: { text: key, span: value.span }, value };
}
