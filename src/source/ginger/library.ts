import type { Span } from "../../diagnostics/span.js";
import { Expansion } from "../expansion.js";
import type { Settings } from "../settings.js";
import type { SourceFile } from "../source-file.js";
import { findInclude } from "./find-include.js";
import { type Run, Stopped } from "./run.js";
import type { Template } from "./syntax/ast.js";
import { parseTemplate } from "./syntax/parse.js";

/** What a look at the file system costs, in steps. */
const lookUpSteps = 200;

/** Gives undefined once it has reported a fault. */
export type Read = (path: string) => SourceFile | undefined;

/** The templates of one policy file. Each is parsed once, so that a place in it is the same object in every run. */
export class Library {
  /** The policy file, and those that it has included. */
  readonly files: SourceFile[];
  /** See `Template.hasEffects`. */
  hasEffects = false;
  /** No more files are to be read: a trial must not add to the inputs. */
  isClosed = false;
  readonly #root: SourceFile;
  readonly #settings: Settings;
  readonly #read: Read;
  readonly #included = new Map<string, Template>();
  readonly #evaluated = new Map<Span, { text: string; template: Template }>();

  constructor(root: SourceFile, settings: Settings, read: Read) {
    this.files = [root];
    this.#root = root;
    this.#settings = settings;
    this.#read = read;
  }

  /** Those that have been included so far. */
  get templates(): Iterable<Template> {
    return this.#included.values();
  }

  parse(run: Run, file: SourceFile): Template {
    if (file.traits.damaged === true) throw new Stopped();
    const { at } = run;
    const template = parseTemplate(file, run);
    this.hasEffects ||= template.hasEffects;
    run.at = at;
    return template;
  }

  /** The template that an `include` or `extends` in the file `from` names. */
  included(run: Run, name: string, from: SourceFile): Template {
    const key = `${from.path}\0${name}`;
    const template = this.#included.get(key) ?? this.#load(run, name, from);
    this.#included.set(key, template);
    return template;
  }

  /** The template that a text spells. Whatever is in it is shown at the call of `eval`. */
  evaluated(run: Run, text: string): Template {
    const known = this.#evaluated.get(run.at);
    if (known?.text === text) return known.template;
    const source = new Expansion(this.#root);
    source.insert(text, run.at);
    const template = this.parse(run, source.finish());
    this.#evaluated.set(run.at, { text, template });
    return template;
  }

  #load(run: Run, name: string, from: SourceFile): Template {
    if (this.isClosed) throw new Stopped();
    run.step(lookUpSteps);
    const found = findInclude(name, from.path, this.#root.path, this.#settings);
    if (found === "outside") return run.stop("include-outside", run.at, { name });
    if (found === "missing") return run.stop("include-not-found", run.at, { name });
    const file = this.#read(found.path);
    if (file === undefined) throw new Stopped();
    this.files.push(file);
    return this.parse(run, file);
  }
}
