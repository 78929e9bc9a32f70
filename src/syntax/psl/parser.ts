import type { OrMethodOpts } from "chevrotain";
import type { Reporter } from "../../diagnostics/reporter.js";
import { eventKinds } from "../../runtime/security/event.js";
import type { SourceFile } from "../../source/source-file.js";
import type { SyntaxTree } from "../ast.js";
import type { ParserOptions } from "../base-parser.js";
import { Name, Text } from "../tokens.js";
import type {
  ArmNode,
  AuditDefaultNode,
  AuditProfileNode,
  BindingNode,
  CaseNode,
  ChoiceNode,
  ClassNode,
  ObjectNode,
  ObjectParameterNode,
  PslDeclaration,
  SectionNode,
  StatementNode,
} from "./ast.js";
import { deferringBindings, hugeFile } from "./deferred.js";
import { TestParser } from "./test-parser.js";
import { events, pslVocabulary, signs, words } from "./tokens.js";

/** The rules for a policy's declarations and bindings. */
export class PslParser extends TestParser {
  constructor(options: ParserOptions = {}) {
    super(pslVocabulary, options);
    this.performSelfAnalysis();
  }

  protected atDeclaration(): boolean {
    if (Object.values(events).some((event) => this.at(1, event))) {
      return this.at(2, signs["{"]) || this.at(2, signs[":"]) || (this.at(2, Name) && this.at(3, signs["="]));
    }
    return (
      (this.at(1, words.use) && this.at(2, Name)) ||
      (this.at(1, words.task) && this.at(2, words.class)) ||
      (this.at(1, words.policy) && this.at(2, words.object)) ||
      (this.at(1, words.audit) && (this.at(2, words.profile) || this.at(2, words.default))) ||
      (this.at(1, words.assert) && (this.at(2, Text) || this.at(2, signs["{"])))
    );
  }

  protected readonly file = this.RULE("file", () => this.declarations(this.#declaration));

  readonly #declarations: OrMethodOpts<PslDeclaration> = {
    IGNORE_AMBIGUITIES: true,
    ERR_MSG: "a declaration, such as `use`, `policy object`, `request` or `assert`",
    DEF: [
      { GATE: () => this.at(2, signs[":"]), ALT: () => this.SUBRULE(this.#executeInterface) },
      { ALT: () => this.SUBRULE(this.#binding) },
      { GATE: () => this.at(2, words.EDL) && !this.at(3, signs["."]), ALT: () => this.SUBRULE(this.#useEdl) },
      { ALT: () => this.SUBRULE(this.#include) },
      { ALT: () => this.SUBRULE(this.#taskClass) },
      { ALT: () => this.SUBRULE(this.#object) },
      { GATE: () => this.at(2, words.default), ALT: () => this.SUBRULE(this.#auditDefault) },
      { ALT: () => this.SUBRULE(this.#auditProfile) },
      { ALT: () => this.SUBRULE(this.suite) },
    ],
  };
  readonly #declaration = this.RULE("declaration", (): PslDeclaration => this.OR(this.#declarations));

  readonly #executeInterface = this.RULE("executeInterface", (): PslDeclaration => {
    this.CONSUME(words.execute);
    this.CONSUME(signs[":"]);
    return { kind: "execute-interface", name: this.SUBRULE(this.dottedName) };
  });

  readonly #include = this.RULE("include", (): PslDeclaration => {
    this.CONSUME(words.use);
    const name = this.SUBRULE(this.dottedName);
    this.CONSUME(signs["."], { ERR_MSG: "`._` after the name of a policy file, or `use EDL` before a class" });
    this.CONSUME(words._);
    return { kind: "include", name };
  });

  readonly #useEdl = this.RULE("useEdl", (): ClassNode => {
    this.CONSUME(words.use);
    this.CONSUME(words.EDL);
    const name = this.SUBRULE(this.dottedName);
    return { kind: "class", name, link: name, renames: false };
  });

  readonly #taskClass = this.RULE("taskClass", (): ClassNode => {
    this.CONSUME(words.task);
    this.CONSUME(words.class);
    const name = this.SUBRULE(this.dottedName);
    const link = this.OPTION(() => (this.CONSUME(signs[":"]), this.SUBRULE1(this.dottedName)));
    return { kind: "class", name, link, renames: true };
  });

  readonly #object = this.RULE("object", (): ObjectNode => {
    this.CONSUME(words.policy);
    this.CONSUME(words.object);
    const name = this.SUBRULE(this.name);
    this.CONSUME(signs[":"]);
    const model = this.SUBRULE1(this.name);
    const parameters = this.OPTION(() => this.block(this.#objectParameter, "`type`, `config`"));
    return { kind: "object", name, model, parameters: parameters ?? [] };
  });

  readonly #objectParameter = this.RULE("objectParameter", (): ObjectParameterNode => {
    return this.OR<ObjectParameterNode>([
      {
        ALT: () => {
          this.CONSUME(words.type);
          const name = this.SUBRULE(this.name);
          this.CONSUME(signs["="]);
          return { kind: "type", name, type: this.SUBRULE(this.type) };
        },
      },
      {
        ALT: () => {
          const name = { text: "config", span: this.spanOf(this.CONSUME(words.config)) };
          this.CONSUME1(signs["="]);
          return { kind: "config", name, value: this.SUBRULE(this.expression) };
        },
      },
    ]);
  });

  readonly #auditDefault = this.RULE("auditDefault", (): AuditDefaultNode => {
    const start = this.CONSUME(words.audit).startOffset;
    this.CONSUME(words.default);
    this.CONSUME(signs["="]);
    const profile = this.SUBRULE(this.name);
    return { kind: "audit-default", profile, level: this.SUBRULE(this.integer), span: this.spanFrom(start) };
  });

  readonly #auditProfile = this.RULE("auditProfile", (): AuditProfileNode => {
    this.CONSUME(words.audit);
    this.CONSUME(words.profile, { ERR_MSG: "`profile` or `default`" });
    const name = this.SUBRULE(this.name);
    this.CONSUME(signs["="]);
    return { kind: "audit-profile", name, levels: this.SUBRULE(this.dictionary) };
  });

  readonly #binding = this.RULE("binding", (): BindingNode => {
    const event = this.oneOf(events, eventKinds);
    const { selectors, body, span } = this.SUBRULE(this.#section);
    return { kind: "binding", event, selectors, body, span };
  });

  readonly #section = this.RULE("section", (): SectionNode => {
    const start = this.LA(0).startOffset;
    const selectors = this.SUBRULE(this.selectors);
    return { selectors, span: this.spanFrom(start), body: this.SUBRULE(this.#body) };
  });

  readonly #body = this.RULE("body", (): StatementNode[] => {
    return this.nested(() => this.block(this.#statement, "a rule, `match`, `choice`"));
  });

  // An object may be named like a keyword, so a dot after the word means a call.
  readonly #statements: OrMethodOpts<StatementNode> = {
    IGNORE_AMBIGUITIES: true,
    DEF: [
      { GATE: () => !this.at(2, signs["."]), ALT: () => this.SUBRULE(this.#match) },
      { GATE: () => !this.at(2, signs["."]), ALT: () => this.SUBRULE(this.#choice) },
      { GATE: () => !this.at(2, signs["."]), ALT: () => this.SUBRULE(this.#audit) },
      { ALT: () => this.SUBRULE(this.call) },
    ],
  };
  readonly #statement = this.RULE("statement", (): StatementNode => this.OR(this.#statements));

  readonly #match = this.RULE("match", (): StatementNode => {
    this.CONSUME(words.match);
    const { selectors, body, span } = this.SUBRULE(this.#section);
    return { kind: "match", selectors, body, span };
  });

  readonly #audit = this.RULE("audit", (): StatementNode => {
    const start = this.CONSUME(words.audit).startOffset;
    return { kind: "audit", profile: this.SUBRULE(this.name), span: this.spanFrom(start) };
  });

  readonly #choice = this.RULE("choice", (): ChoiceNode => {
    const start = this.CONSUME(words.choice).startOffset;
    const subject = this.SUBRULE(this.expression);
    const span = this.spanFrom(start);
    return { kind: "choice", subject, span, arms: this.nested(() => this.block(this.#arm, "a condition")) };
  });

  readonly #arm = this.RULE("arm", (): ArmNode => {
    const label = this.SUBRULE(this.atom);
    this.CONSUME(signs[":"]);
    const body = this.OR<StatementNode[]>([
      { ALT: () => this.SUBRULE(this.#body) },
      {
        ALT: () => {
          const statements: StatementNode[] = [];
          this.AT_LEAST_ONE({
            GATE: () => !this.at(2, signs[":"]),
            ERR_MSG: "a rule",
            DEF: () => {
              statements.push(this.SUBRULE(this.#statement));
              this.OPTION(() => this.CONSUME(signs[";"]));
            },
          });
          return statements;
        },
      },
    ]);
    return { label, body };
  });

  /** Test cases with nothing around them, as `nk-ts explain` takes them. */
  readonly cases = this.RULE("cases", (): CaseNode[] => this.declarations(this.testCase));
}

let parser: PslParser | undefined;

export function parsePsl(file: SourceFile, reporter: Reporter): SyntaxTree<PslDeclaration> {
  return (parser ??= new PslParser()).parse(
    file,
    reporter,
    file.text.length > hugeFile ? deferringBindings() : undefined,
  );
}

export function parseCases(file: SourceFile, reporter: Reporter): SyntaxTree<CaseNode> {
  parser ??= new PslParser();
  return parser.parseWith(parser.cases, file, reporter);
}
