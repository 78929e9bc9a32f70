// The concrete syntax of a text: every token, under the rules that took it. It is recorded from the compiler's own
// parsers, so there is no second grammar, and a parser that is not recorded pays nothing.
import type { EmbeddedActionsParser, IRuleConfig, IToken, ParserMethod } from "chevrotain";
import type { Reporter } from "../diagnostics/reporter.js";
import type { DescriptionKind } from "../source/file-kind.js";
import type { SourceFile } from "../source/source-file.js";
import { ContainerParser } from "./container/parser.js";
import { GoalsParser } from "./goals/parser.js";
import { IdlParser } from "./idl/parser.js";
import { PslParser } from "./psl/parser.js";

export interface Leaf {
  readonly text: string;
  readonly start: number;
}

export interface Branch {
  readonly rule: string;
  readonly children: readonly Concrete[];
}

export type Concrete = Leaf | Branch;

export function isLeaf(node: Concrete): node is Leaf {
  return "text" in node;
}

export function leavesOf(branch: Branch, found: Leaf[] = []): Leaf[] {
  for (const child of branch.children) {
    if (isLeaf(child)) found.push(child);
    else leavesOf(child, found);
  }
  return found;
}

interface FileParser {
  parse(file: SourceFile, reporter: Reporter): unknown;
}

/** The children of the rule that is running. Parsing is synchronous, so all the parsers can share it. */
let open: Concrete[] = [];

function recording<P extends new (...args: never[]) => EmbeddedActionsParser>(Parser: P): P {
  const Base: new (...args: never[]) => EmbeddedActionsParser = Parser;
  let taken = 0;
  const take = (tokens: readonly IToken[], upTo: number): void => {
    for (const { image, startOffset } of tokens.slice(taken, upTo + 1)) open.push({ text: image, start: startOffset });
    taken = upTo + 1;
  };
  return class extends Base {
    declare protected currIdx: number;

    protected override RULE<F extends (...args: never[]) => unknown>(
      rule: string,
      body: F,
      config?: IRuleConfig<ReturnType<F>>,
    ): ParserMethod<Parameters<F>, ReturnType<F>> {
      const recorded = (...args: never[]): unknown => {
        if (this.RECORDING_PHASE) return body(...args);
        take(this.input, this.currIdx);
        const [outer, children] = [open, new Array<Concrete>()];
        open = children;
        try {
          return body(...args);
        } finally {
          take(this.input, this.currIdx);
          open = outer;
          if (children.length > 0) outer.push({ rule, children });
        }
      };
      return super.RULE(rule, recorded as F, config);
    }
  } as unknown as P;
}

export type Language = DescriptionKind | "goals";

const makers: Readonly<Record<Language, () => FileParser>> = {
  idl: () => new (recording(IdlParser))(),
  cdl: () => new (recording(ContainerParser))("cdl"),
  edl: () => new (recording(ContainerParser))("edl"),
  psl: () => new (recording(PslParser))(),
  goals: () => new (recording(GoalsParser))(),
};
const parsers: Partial<Record<Language, FileParser>> = {};

/** The result means nothing if a fault was reported. */
export function parseConcrete(language: Language, file: SourceFile, reporter: Reporter): Branch {
  const stretches: Concrete[] = (open = []);
  (parsers[language] ??= makers[language]()).parse(file, reporter);
  open = [];
  return { rule: "file", children: stretches.flatMap((it) => (isLeaf(it) ? it : it.children)) };
}
