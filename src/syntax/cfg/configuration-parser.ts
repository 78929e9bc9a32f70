import { BaseParser } from "../base-parser.js";
import type { TextNode } from "../psl/ast.js";
import { Name, Text } from "../tokens.js";
import type { CfgDeclaration, ConfigurationNode, MemberNode } from "./ast.js";
import { signs } from "./tokens.js";

/** The rules for the JSON that configures family instances and policies. */
export abstract class ConfigurationParser extends BaseParser<CfgDeclaration> {
  protected readonly scalar = this.RULE("scalar", (): TextNode => {
    const start = this.mark();
    const value = this.OR<string>({
      ERR_MSG: "a name or a text literal",
      DEF: [
        { ALT: () => this.CONSUME(Name).image },
        {
          ALT: () => {
            const token = this.CONSUME(Text);
            return this.ACTION(() => this.textOf(token));
          },
        },
        { ALT: () => String(this.SUBRULE(this.integer).value) },
      ],
    });
    return { kind: "text", value, span: this.spanFrom(start) };
  });

  protected readonly configuration = this.RULE("configuration", (): ConfigurationNode => {
    return this.OR<ConfigurationNode>({
      ERR_MSG: "a value",
      DEF: [
        { ALT: () => this.SUBRULE(this.scalar) },
        { ALT: () => this.SUBRULE(this.#array) },
        { ALT: () => this.SUBRULE(this.#object) },
      ],
    });
  });

  readonly #array = this.RULE("array", (): ConfigurationNode => {
    const start = this.CONSUME(signs["["]).startOffset;
    const items = this.nested(() => this.commaList(this.configuration, signs["]"], "a value"));
    return { kind: "list", items, span: this.spanFrom(start) };
  });

  readonly #object = this.RULE("object", (): ConfigurationNode => {
    const start = this.CONSUME(signs["{"]).startOffset;
    const entries = this.nested(() => this.commaList(this.#member, signs["}"], "a key"));
    return { kind: "dictionary", entries, span: this.spanFrom(start) };
  });

  readonly #member = this.RULE("member", (): MemberNode => {
    const key = this.SUBRULE(this.scalar);
    this.CONSUME(signs[":"]);
    return { key, value: this.SUBRULE(this.configuration) };
  });
}
