// The index of names is a list of mentions for each file. Every feature that knows what a name means asks it.
import { formatLocation, locate, type Span } from "../../diagnostics/span.js";
import type { LoadedPolicy } from "../../solution/policies.js";
import { SourceFile } from "../../source/source-file.js";
import type { Method } from "../../spec/model.js";
import type { Specs } from "../../spec/specs.js";
import type { NameNode } from "../../syntax/ast.js";

export type NameKind =
  | "class"
  | "component"
  | "package"
  | "include"
  | "instance"
  | "endpoint"
  | "method"
  | "parameter"
  | "field"
  | "type"
  | "constant"
  | "object"
  | "model"
  | "function"
  | "state"
  | "profile"
  | "variable"
  | "task"
  | "key"
  | "keyword";

/** Something that has a name. */
export interface Named {
  readonly kind: NameKind;
  readonly name: string;
  /** Its name in its declaration. Undefined for what is built in or opaque. */
  readonly span?: Span | undefined;
  /** Its declaration in short, as code. */
  readonly signature?: string | undefined;
  /** The comment on it, which is the user's text. */
  readonly doc?: string | undefined;
  /** Paragraphs of Markdown. */
  readonly facts?: () => readonly string[];
  readonly method?: Method;
  /** It is written in quotes. */
  readonly isText?: boolean;
}

export interface Mention extends NameNode {
  /** What it means. A selector may mean several methods at once. */
  readonly targets: () => readonly Named[];
  /** What could stand in its place. */
  readonly choices: () => readonly Named[];
  /** Where to go for it, if not to the declarations of its targets. */
  readonly definition?: Span | undefined;
}

/** A file as one solution sees it. */
export interface View {
  readonly path: string;
  readonly specs: Specs;
  readonly policy: LoadedPolicy | undefined;
  /** The path of its init description. */
  readonly init?: string | undefined;
}

/** The same for one declaration, through whichever solution it was reached. */
export function identityOf({ kind, name, span }: Named): string {
  return span === undefined ? `${kind} ${name}` : formatLocation(locate(span));
}

export function isDeclaration({ span, targets }: Mention): boolean {
  const place = formatLocation(locate(span));
  return targets().some((it) => identityOf(it) === place);
}

export function builtIn(kind: NameKind, names: readonly string[]): Named[] {
  return names.map((name) => ({ kind, name }));
}

/** The words of a dotted name, which may have spaces and comments between them. */
export function partsOf({ text, span }: NameNode): NameNode[] {
  if (!text.includes(".") || !(span.file instanceof SourceFile)) return [{ text, span }];
  const written = span.file.text.slice(span.start, span.end);
  return [...written.matchAll(/\/\/.*|\/\*[^]*?\*\/|(\w+)/g)].flatMap(({ 1: word, index }) => {
    const start = span.start + index;
    return word === undefined ? [] : { text: word, span: { file: span.file, start, end: start + word.length } };
  });
}

/** Gathers the mentions of one file. What they mean is worked out only when someone asks. */
export class Mentions {
  readonly all: Mention[] = [];

  /** By default it means the choices that have its name. */
  refer(node: NameNode, choices: Mention["choices"], targets?: Mention["targets"], definition?: Span): void {
    const { text, span } = node;
    const find = targets ?? ((): Named[] => choices().filter(({ name }) => name === text));
    let found: readonly Named[] | undefined;
    this.all.push({ text, span, choices, targets: () => (found ??= find()), definition });
  }

  declare(node: NameNode, named: Omit<Named, "name">): Named {
    const declared = { ...named, name: node.text, span: node.span };
    this.refer(
      node,
      () => [],
      () => [declared],
    );
    return declared;
  }

  /** A name with a meaning for each of its parts, such as `instance.endpoint.Method`. */
  referToPath(node: NameNode, paths: () => readonly (readonly Named[])[]): void {
    const parts = partsOf(node);
    const agreeing = (count: number): (readonly Named[])[] =>
      paths().filter((path) => parts.slice(0, count).every(({ text }, at) => path[at]?.name === text));
    parts.forEach((part, at) => {
      const choices = (): Named[] =>
        agreeing(at).flatMap((path) => {
          const [rest, last] = [path.slice(at).map(({ name }) => name), path.at(-1)];
          return last === undefined || rest.length === 0 ? [] : { ...last, name: rest.join(".") };
        });
      const targets = (): Named[] => {
        const whole = agreeing(parts.length).filter((path) => path.length === parts.length);
        return (whole.length > 0 ? whole : agreeing(at + 1)).flatMap((path) => path[at] ?? []);
      };
      this.refer(part, choices, targets);
    });
  }
}
