import type { Reporter } from "../../diagnostics/reporter.js";
import { eventKinds } from "../../runtime/security/event.js";
import type { SourceFile } from "../../source/source-file.js";
import type { NameNode, SyntaxTree } from "../ast.js";
import type { ParserOptions } from "../base-parser.js";
import type { ExpressionNode } from "../psl/ast.js";
import { ExpressionParser } from "../psl/expression-parser.js";
import { events, signs } from "../psl/tokens.js";
import { Text } from "../tokens.js";
import type { ClaimNode, EventNode, GoalNode, GoalSelectorNode, VariableNode } from "./ast.js";
import { goalsVocabulary, words } from "./tokens.js";

/** The rules for security goals. Their conditions are PSL's expressions. */
export class GoalsParser extends ExpressionParser<GoalNode> {
  constructor(options: ParserOptions = {}) {
    super(goalsVocabulary, options);
    this.performSelfAnalysis();
  }

  protected atDeclaration(): boolean {
    return this.at(1, words.goal) && this.at(2, Text);
  }

  protected readonly file = this.RULE("file", () => this.declarations(this.#goal));

  readonly #goal = this.RULE("goal", (): GoalNode => {
    const start = this.CONSUME(words.goal).startOffset;
    const token = this.CONSUME(Text, { ERR_MSG: "the goal's name in quotes" });
    const title = this.ACTION(() => this.textOf(token));
    const span = this.spanFrom(start);
    const variables: VariableNode[] = [];
    this.OPTION(() => {
      this.CONSUME(words.for);
      variables.push(this.SUBRULE(this.#variable));
      this.MANY(() => (this.CONSUME(signs[","]), variables.push(this.SUBRULE1(this.#variable))));
    });
    this.CONSUME(signs["{"], { ERR_MSG: "`for` or `{`" });
    const claim = this.SUBRULE(this.#claim);
    this.CONSUME(signs["}"], { ERR_MSG: "`}`, since a goal makes one claim" });
    return { kind: "goal", title, variables, claim, span };
  });

  readonly #variable = this.RULE("variable", (): VariableNode => {
    const name = this.SUBRULE(this.name);
    this.CONSUME(signs[":"]);
    return { name, className: this.SUBRULE(this.dottedName) };
  });

  readonly #claim = this.RULE("claim", (): ClaimNode => {
    return this.OR<ClaimNode>({
      ERR_MSG: "a claim: `never`, `possible`, `no flow`, or an event and `only after`",
      DEF: [
        { ALT: () => this.SUBRULE(this.#occurrence) },
        { ALT: () => this.SUBRULE(this.#order) },
        { ALT: () => this.SUBRULE(this.#noFlow) },
      ],
    });
  });

  readonly #occurrence = this.RULE("occurrence", (): ClaimNode => {
    const quantifier = this.oneOf(words, ["never", "possible"]);
    return this.OR<ClaimNode>([
      { ALT: () => ({ kind: "event", quantifier, event: this.SUBRULE(this.#event) }) },
      { ALT: () => (this.CONSUME(words.state), { kind: "state", quantifier, condition: this.SUBRULE(this.#when) }) },
    ]);
  });

  readonly #order = this.RULE("order", (): ClaimNode => {
    const event = this.SUBRULE(this.#event);
    this.CONSUME(words.only, { ERR_MSG: "`only after`, or `never` or `possible` before the event" });
    this.CONSUME(words.after);
    const after = this.SUBRULE1(this.#event);
    const until = this.OPTION(() => (this.CONSUME(words.until), this.SUBRULE2(this.#event)));
    return { kind: "order", event, after, until };
  });

  readonly #noFlow = this.RULE("noFlow", (): ClaimNode => {
    this.CONSUME(words.no);
    this.CONSUME(words.flow);
    this.CONSUME(words.from);
    const from = this.SUBRULE(this.dottedName);
    this.CONSUME(words.to);
    const to = this.SUBRULE1(this.dottedName);
    const through: NameNode[] = [];
    this.OPTION(() => {
      this.CONSUME(words.except);
      this.CONSUME(words.through);
      through.push(this.SUBRULE2(this.dottedName));
      this.MANY(() => (this.CONSUME(signs[","]), through.push(this.SUBRULE3(this.dottedName))));
    });
    return { kind: "flow", from, to, through };
  });

  readonly #event = this.RULE("event", (): EventNode => {
    const start = this.mark();
    const event = this.oneOf(events, eventKinds);
    const selectors: GoalSelectorNode[] = [];
    this.MANY({
      GATE: () => this.at(2, signs["="]) || this.at(2, signs["!="]),
      DEF: () => selectors.push(this.SUBRULE(this.#selector)),
    });
    const span = this.spanFrom(start);
    return { event, selectors, span, condition: this.OPTION(() => this.SUBRULE(this.#when)) };
  });

  readonly #selector = this.RULE("selector", (): GoalSelectorNode => {
    const key = this.SUBRULE(this.name);
    const excludes = this.oneOf(signs, ["=", "!="]) === "!=";
    const value = this.SUBRULE(this.dottedName);
    this.OPTION(() => this.CONSUME(signs[","]));
    return { key, value, excludes };
  });

  readonly #when = this.RULE("when", (): ExpressionNode => {
    this.CONSUME(words.when);
    this.CONSUME(signs["("]);
    const condition = this.SUBRULE(this.expression);
    this.CONSUME(signs[")"]);
    return condition;
  });
}

let parser: GoalsParser | undefined;

export function parseGoals(file: SourceFile, reporter: Reporter): SyntaxTree<GoalNode> {
  return (parser ??= new GoalsParser()).parse(file, reporter);
}
