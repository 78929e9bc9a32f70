import type { Reporter } from "../../diagnostics/reporter.js";
import type { SourceFile } from "../../source/source-file.js";
import type { SyntaxTree } from "../ast.js";
import { BaseParser, type ParserOptions } from "../base-parser.js";
import { keywords, marks, Name, vocabulary } from "../tokens.js";
import type { ContainerDeclaration, MemberNode } from "./ast.js";

const named = keywords("task", "entity", "component", "security");
const lists = keywords("endpoints", "interfaces", "components");
const words = { ...named, ...lists, ...keywords("class") };

export type ContainerLanguage = "edl" | "cdl";

export class ContainerParser extends BaseParser<ContainerDeclaration> {
  readonly #language: ContainerLanguage;

  constructor(language: ContainerLanguage, options: ParserOptions = {}) {
    super(vocabulary(words), options);
    this.#language = language;
    this.performSelfAnalysis();
  }

  protected atDeclaration(): boolean {
    const opens = (group: typeof named | typeof lists): boolean => Object.values(group).some((it) => this.at(1, it));
    return (opens(named) && this.at(2, Name)) || (opens(lists) && this.at(2, marks["{"]));
  }

  protected readonly file = this.RULE("file", () => this.declarations(this.#declaration));

  readonly #declaration = this.RULE("declaration", (): ContainerDeclaration => {
    return this.OR<ContainerDeclaration>([
      { ALT: () => this.SUBRULE(this.#header) },
      { ALT: () => this.SUBRULE(this.#security) },
      { ALT: () => this.SUBRULE(this.#members) },
    ]);
  });

  readonly #header = this.RULE("header", (): ContainerDeclaration => {
    const start = this.mark();
    if (this.#language === "cdl") {
      this.CONSUME(words.component);
    } else {
      this.OR<unknown>([
        { ALT: () => [this.CONSUME(words.task), this.CONSUME(words.class)] },
        { ALT: () => this.CONSUME(words.entity) },
      ]);
    }
    const kind = this.#language === "cdl" ? "component" : "class";
    return { kind, name: this.SUBRULE(this.dottedName), doc: this.docFrom(start) };
  });

  readonly #security = this.RULE("security", (): ContainerDeclaration => {
    this.CONSUME(words.security);
    return { kind: "security", name: this.SUBRULE(this.dottedName) };
  });

  readonly #members = this.RULE("members", (): ContainerDeclaration => {
    const text = this.oneOf(lists, ["endpoints", "interfaces", "components"]);
    const name = { text, span: this.spanOf(this.LA(0)) };
    return {
      kind: text === "components" ? text : "endpoints",
      name,
      members: this.block(this.#member, "`name : Type`"),
    };
  });

  readonly #member = this.RULE("member", (): MemberNode => {
    const start = this.mark();
    const name = this.SUBRULE(this.name);
    this.CONSUME(marks[":"]);
    const type = this.SUBRULE(this.dottedName);
    this.OPTION(() => this.CONSUME(marks[","]));
    return { name, type, doc: this.docFrom(start) };
  });
}

const parsers: Partial<Record<ContainerLanguage, ContainerParser>> = {};

export function parseContainer(
  language: ContainerLanguage,
  file: SourceFile,
  reporter: Reporter,
): SyntaxTree<ContainerDeclaration> {
  return (parsers[language] ??= new ContainerParser(language)).parse(file, reporter);
}
