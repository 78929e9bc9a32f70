import type { Reporter } from "../../diagnostics/reporter.js";
import type { SourceFile } from "../../source/source-file.js";
import type { SyntaxTree } from "../ast.js";
import type { ParserOptions } from "../base-parser.js";
import type { SelectorNode } from "../psl/ast.js";
import { Name, Text } from "../tokens.js";
import type { CfgDeclaration, ConfigurationNode, PolicyCallNode, PolicyCaseNode, PolicyNode } from "./ast.js";
import { ConfigurationParser } from "./configuration-parser.js";
import { AnglePath, cfgEvents, cfgVocabulary, events, signs, words } from "./tokens.js";

/** The rules for the declarations and bindings of security.cfg. */
export class CfgParser extends ConfigurationParser {
  constructor(options: ParserOptions = {}) {
    super(cfgVocabulary, options);
    this.performSelfAnalysis();
  }

  protected atDeclaration(): boolean {
    const assigns = this.at(2, Name) && this.at(3, signs["="]);
    if (Object.values(events).some((event) => this.at(1, event))) {
      return assigns || this.at(2, signs["{"]) || this.at(2, signs["="]);
    }
    return (
      this.at(1, signs["#include"]) ||
      (this.at(1, words.use) && this.at(2, words.family)) ||
      (this.at(1, words.policy) && assigns) ||
      (this.at(1, words.entity) && this.at(2, Name))
    );
  }

  protected readonly file = this.RULE("file", () => this.declarations(this.#declaration));

  readonly #declaration = this.RULE("declaration", (): CfgDeclaration => {
    return this.OR<CfgDeclaration>({
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: "a declaration, such as `#include`, `use family`, `policy` or `request`",
      DEF: [
        { GATE: () => this.at(2, signs["="]), ALT: () => this.SUBRULE(this.#executeInterface) },
        { ALT: () => this.SUBRULE(this.#binding) },
        { ALT: () => this.SUBRULE(this.#include) },
        { ALT: () => this.SUBRULE(this.#instance) },
        { ALT: () => this.SUBRULE(this.#alias) },
        { ALT: () => this.SUBRULE(this.#entity) },
      ],
    });
  });

  readonly #executeInterface = this.RULE("executeInterface", (): CfgDeclaration => {
    this.CONSUME(words.execute);
    this.CONSUME(signs["="]);
    return { kind: "execute-interface", name: this.SUBRULE(this.dottedName) };
  });

  readonly #include = this.RULE("include", (): CfgDeclaration => {
    this.CONSUME(signs["#include"]);
    const token = this.OR([{ ALT: () => this.CONSUME(AnglePath) }, { ALT: () => this.CONSUME(Text) }]);
    const path = this.ACTION(() => ({ text: this.textOf(token, (it) => it.slice(1, -1)), span: this.spanOf(token) }));
    return { kind: "include", path, isQuoted: token.tokenType === Text };
  });

  readonly #entity = this.RULE("entity", (): CfgDeclaration => {
    this.CONSUME(words.entity);
    return { kind: "entity", name: this.SUBRULE(this.dottedName) };
  });

  readonly #instance = this.RULE("instance", (): CfgDeclaration => {
    this.CONSUME(words.use);
    this.CONSUME(words.family);
    const name = this.SUBRULE(this.name);
    this.CONSUME(signs["="]);
    const family = this.SUBRULE1(this.name);
    const configuration = this.#optionalConfiguration();
    return { kind: "instance", name, family, configuration };
  });

  readonly #alias = this.RULE("alias", (): CfgDeclaration => {
    this.CONSUME(words.policy);
    const name = this.SUBRULE(this.name);
    this.CONSUME(signs["="]);
    const target = this.SUBRULE(this.dottedName);
    const configuration = this.#optionalConfiguration();
    return { kind: "alias", name, target, configuration };
  });

  /** A piece of the calling rule: the configuration that may end a declaration. */
  #optionalConfiguration(): ConfigurationNode | undefined {
    return this.OPTION({ GATE: () => !this.atDeclaration(), DEF: () => this.SUBRULE(this.configuration) });
  }

  readonly #binding = this.RULE("binding", (): CfgDeclaration => {
    const start = this.mark();
    const event = this.oneOf(events, cfgEvents);
    const selectors: SelectorNode[] = [];
    this.MANY(() => {
      selectors.push(this.SUBRULE(this.#selector));
      this.OPTION(() => this.CONSUME(signs[","]));
    });
    const span = this.spanFrom(start);
    this.CONSUME(signs["{"], { ERR_MSG: "a selector or `{`" });
    const policies = this.SUBRULE(this.#policyList);
    this.CONSUME(signs["}"], { ERR_MSG: "a policy or `}`" });
    return { kind: "binding", event, selectors, policies, span };
  });

  readonly #selector = this.RULE("selector", (): SelectorNode => {
    const key = this.SUBRULE(this.name);
    this.CONSUME(signs["="]);
    return { key, value: this.SUBRULE(this.dottedName) };
  });

  /** Runs to a `}` or to the label of the next case. */
  readonly #policyList = this.RULE("policyList", (): PolicyNode[] => {
    const policies: PolicyNode[] = [];
    this.AT_LEAST_ONE({
      GATE: () => !this.at(2, signs[":"]),
      ERR_MSG: "a policy",
      DEF: () => {
        policies.push(this.SUBRULE(this.#policy));
        this.OPTION(() => this.SUBRULE(this.#separator));
      },
    });
    return policies;
  });

  readonly #separator = this.RULE("separator", (): void => {
    this.OR([
      { ALT: () => this.CONSUME(signs[","]) },
      { ALT: () => this.AT_LEAST_ONE(() => this.CONSUME(signs[";"])) },
    ]);
  });

  readonly #policy = this.RULE("policy", (): PolicyNode => {
    return this.OR<PolicyNode>({
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { GATE: () => !this.at(2, signs["."]), ALT: () => this.SUBRULE(this.#choice) },
        { ALT: () => this.SUBRULE(this.#call) },
      ],
    });
  });

  readonly #call = this.RULE("call", (): PolicyCallNode => {
    const start = this.mark();
    const target = this.SUBRULE(this.dottedName);
    const configuration = this.OPTION({
      // Where a separator is left out, a name before `:` or `.` starts the next case or policy.
      GATE: () => !this.at(2, signs[":"]) && !this.at(2, signs["."]),
      DEF: () => this.SUBRULE(this.configuration),
    });
    const args = this.OPTION1(() => {
      this.CONSUME(signs["("]);
      return this.commaList(this.dottedName, signs[")"], "`src`, `dst`, a parameter");
    });
    return { kind: "call", target, configuration, args: args ?? [], span: this.spanFrom(start) };
  });

  readonly #choice = this.RULE("choice", (): PolicyNode => {
    const start = this.CONSUME(words.choice).startOffset;
    this.CONSUME(signs["("]);
    const subject = this.SUBRULE(this.#call);
    this.CONSUME(signs[")"]);
    const span = this.spanFrom(start);
    const cases: PolicyCaseNode[] = [];
    this.CONSUME(signs["{"]);
    this.nested(() => this.AT_LEAST_ONE({ ERR_MSG: "a case", DEF: () => cases.push(this.SUBRULE(this.#choiceCase)) }));
    this.CONSUME(signs["}"], { ERR_MSG: "a policy, a case or `}`" });
    return { kind: "choice", subject, cases, span };
  });

  readonly #choiceCase = this.RULE("choiceCase", (): PolicyCaseNode => {
    const isDefault = this.at(1, words._);
    const label = this.SUBRULE(this.scalar);
    this.CONSUME(signs[":"]);
    return { label: isDefault ? undefined : label, span: label.span, policies: this.SUBRULE(this.#policyList) };
  });
}

let parser: CfgParser | undefined;

export function parseCfg(file: SourceFile, reporter: Reporter): SyntaxTree<CfgDeclaration> {
  return (parser ??= new CfgParser()).parse(file, reporter);
}
