import type { Reporter } from "../../diagnostics/reporter.js";
import { Expansion } from "../expansion.js";
import type { Settings } from "../settings.js";
import type { SourceFile, SourceTraits, UnsetVariable } from "../source-file.js";
import type { Body } from "./ast.js";
import { findCommentedBlock, findGinger } from "./detect.js";
import { findInclude } from "./find-include.js";
import type { OpenVariable } from "./open-variables.js";
import { parseTemplate } from "./parse.js";
import { type Includer, Renderer } from "./render.js";
import { Run, Stopped } from "./run.js";

export interface Expanded {
  /** Empty and damaged if a fault was reported: half a policy could grant what the whole would not. */
  readonly file: SourceFile;
  /** The text before the expansion, and that of each file that it included. */
  readonly templates: readonly SourceFile[];
  /** The variables with no value that could have made it another text, in the order first consulted. */
  readonly open: readonly OpenVariable[];
}

/** What a look at the file system costs, in steps. */
const lookUpSteps = 200;

/** Expands a policy file. Undefined when it uses no Ginger. `read` gives undefined once it has reported a fault. */
export function expandGinger(
  template: SourceFile,
  settings: Settings,
  reporter: Reporter,
  read: (path: string) => SourceFile | undefined,
): Expanded | undefined {
  const start = findGinger(template);
  if (start === undefined) {
    const ignored = settings.templateVariables && findCommentedBlock(template);
    if (ignored !== undefined) reporter.report("commented-tag", ignored, {});
    return undefined;
  }
  const run = new Run(reporter, start);
  const templates = [template];
  const output = new Expansion(template);
  try {
    const names = new Map(settings.templateVariables ?? run.stop("preprocessor-disabled", start, {}));
    const renderer = new Renderer(run, createIncluder(run, template, settings, templates, read));
    for (const piece of renderer.render(parseSound(template, run), { names, outer: undefined })) {
      if ("text" in piece) output.insert(piece.text, piece.span);
      else output.copy(piece.file, piece.span.start, piece.span.end);
    }
  } catch (failure) {
    if (!(failure instanceof Stopped)) throw failure;
    return { file: output.finish({ damaged: true }), templates, open: run.open.list() };
  }
  const unset = [...run.unset.values()];
  for (const it of unset) reporter.report("unset-variable", it.span, it, settings.generating ? "error" : "warning");
  return { file: output.finish(mergeTraits(templates, unset)), templates, open: run.open.list() };
}

function parseSound(file: SourceFile, run: Run): Body {
  if (file.traits.damaged === true) throw new Stopped();
  run.characters(file.text.length);
  return parseTemplate(file, run);
}

function createIncluder(
  run: Run,
  template: SourceFile,
  settings: Settings,
  templates: SourceFile[],
  read: (path: string) => SourceFile | undefined,
): Includer {
  const bodies = new Map<string, Body>();
  const load: Includer = (name, from) => {
    const { at } = run;
    run.step(lookUpSteps);
    const found = findInclude(name, from.path, template.path, settings);
    if (found === "outside") return run.stop("include-outside", at, { name });
    if (found === "missing") return run.stop("include-not-found", at, { name });
    const file = read(found.path);
    if (file === undefined) throw new Stopped();
    templates.push(file);
    const body = parseSound(file, run);
    run.at = at;
    return body;
  };
  return (name, from) => {
    const key = `${from.path}\0${name}`;
    const body = bodies.get(key) ?? load(name, from);
    bodies.set(key, body);
    return body;
  };
}

function mergeTraits(files: readonly SourceFile[], unset: readonly UnsetVariable[]): SourceTraits {
  return {
    guessedEncoding: files.some(({ traits }) => traits.guessedEncoding === true),
    emptyMacros: new Set(files.flatMap(({ traits }) => [...(traits.emptyMacros ?? [])])),
    unsetVariables: [...files.flatMap(({ traits }) => traits.unsetVariables ?? []), ...unset],
  };
}
