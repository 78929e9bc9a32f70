import { Reporter } from "../../diagnostics/reporter.js";
import { Expansion } from "../expansion.js";
import { limits } from "../limits.js";
import type { Settings } from "../settings.js";
import type { SourceFile, SourceTraits, UnsetVariable } from "../source-file.js";
import { findGinger, warnOfCommentedTags } from "./detect.js";
import { Library, type Read } from "./library.js";
import type { OpenVariable } from "./open-variables.js";
import { render } from "./render.js";
import { Costs, Run, unlessStopped } from "./run.js";
import { Survey } from "./survey.js";
import type { Include, Template } from "./syntax/ast.js";
import { warnOfJinja } from "./trials.js";

export interface Expanded {
  /** Empty and damaged if a fault was reported: half a policy could grant what the whole would not. */
  readonly file: SourceFile;
  /** The text before the expansion, and that of each file that it included. */
  readonly templates: readonly SourceFile[];
  /** The variables with no value that could have made it another text, in the order first consulted. */
  readonly open: readonly OpenVariable[];
}

/** Expands a policy file. Undefined when it uses no Ginger. `peek` reports nothing, and makes no file an input. */
export function expandGinger(
  source: SourceFile,
  settings: Settings,
  reporter: Reporter,
  read: Read,
  peek: Read,
): Expanded | undefined {
  const start = findGinger(source);
  if (start === undefined) {
    if (settings.templateVariables) warnOfCommentedTags(source, reporter);
    return undefined;
  }
  const run = new Run(reporter, start);
  const library = new Library(source, settings, read);
  const output = new Expansion(source);
  const finish = (traits: SourceTraits): Expanded => {
    return { file: output.finish(traits), templates: library.files, open: run.open.list() };
  };
  const { templateVariables: definitions } = settings;
  if (definitions === undefined) reporter.report("preprocessor-disabled", start, {});
  const template = definitions && unlessStopped(() => library.parse(run, source));
  if (!definitions || !template) return finish({ damaged: true });
  const pieces = unlessStopped(() => render(run, library, template, definitions));
  library.isClosed = true;
  if (!run.open.isEmpty) survey(run, [template, ...library.templates], new Library(source, settings, peek));
  if (pieces === undefined) return finish({ damaged: true });
  for (const piece of pieces) {
    if ("text" in piece) output.insert(piece.text, piece.span);
    else output.copy(piece.file, piece.span.start, piece.span.end);
  }
  warnOfJinja(run, pieces, (trial) => render(trial, library, template, definitions));
  const unset = [...run.unset.values()];
  for (const it of unset) reporter.report("unset-variable", it.span, it, settings.generating ? "error" : "warning");
  return finish(mergeTraits(library.files, unset));
}

/** `others` gives the files that only branches not taken include. Their faults are for the run that takes them. */
function survey({ open, reporter, at }: Run, ran: readonly Template[], others: Library): void {
  const costs = new Costs();
  const run = new Run(new Reporter(), at, costs);
  const found = new Survey(run);
  const templates = new Set(ran);
  const follow = ({ name, file }: Include): void => {
    const path = name.kind === "literal" ? String(name.value) : undefined;
    const template = path === undefined ? undefined : unlessStopped(() => others.included(run, path, file));
    if (template) templates.add(template);
  };
  unlessStopped(() => {
    for (const template of templates) {
      if (template.parent) follow(template.parent);
      found.add(template, (node) => {
        if (node.kind === "include") follow(node);
      });
    }
    found.tell(open);
  });
  const what = "the number of steps in finding the values that this template tells apart";
  if (costs.isSpent) reporter.report("limit-exceeded", at, { what, limit: limits.templateSteps }, "warning");
}

function mergeTraits(files: readonly SourceFile[], unset: readonly UnsetVariable[]): SourceTraits {
  return {
    guessedEncoding: files.some(({ traits }) => traits.guessedEncoding === true),
    emptyMacros: new Set(files.flatMap(({ traits }) => [...(traits.emptyMacros ?? [])])),
    unsetVariables: [...files.flatMap(({ traits }) => traits.unsetVariables ?? []), ...unset],
  };
}
