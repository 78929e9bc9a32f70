import { Reporter } from "../../diagnostics/reporter.js";
import { policyTreeOf } from "../../policy/includes.js";
import type { Prepared } from "../../source/file-cache.js";
import { kindOf } from "../../source/file-kind.js";
import type { SourceFile } from "../../source/source-file.js";
import { parseContainer } from "../../syntax/container/parser.js";
import { parseGoals } from "../../syntax/goals/parser.js";
import { parseIdl } from "../../syntax/idl/parser.js";
import { parsePsl } from "../../syntax/psl/parser.js";
import { type Mention, Mentions, type View } from "./named.js";
import { indexPolicy } from "./policy.js";
import { indexContainer, indexPackage } from "./specs.js";
import { indexGoals } from "./tests.js";
import { indexYaml } from "./yaml.js";

export interface FileIndex {
  readonly mentions: readonly Mention[];
  /** A declaration did not parse, so the names in it are not among the mentions. */
  readonly isPartial: boolean;
}

type Indexer = (out: Mentions, view: View) => boolean;

/** A file that has not changed is the same object, and is not parsed again. */
const indexers = new WeakMap<SourceFile, Indexer>();

function indexerOf(file: SourceFile, prepared: Prepared | undefined): Indexer {
  const over = <T>(
    { declarations, damaged }: { declarations: readonly T[]; damaged: boolean },
    index: (out: Mentions, view: View, declarations: readonly T[]) => void,
  ): Indexer => {
    return (out, view) => (index(out, view, declarations), damaged);
  };
  const kind = kindOf(file.path);
  const reporter = new Reporter();
  switch (kind) {
    case "idl":
      return over(parseIdl(file, reporter), indexPackage);
    case "cdl":
    case "edl":
      return over(parseContainer(kind, file, reporter), indexContainer);
    case "psl":
      return over((prepared && policyTreeOf(prepared)) ?? parsePsl(file, reporter), indexPolicy);
    case "goals":
      return over(parseGoals(file, reporter), indexGoals);
    case "yaml":
      return (out, view) => indexYaml(out, view, file);
    default:
      return () => true;
  }
}

/** By default, of the text that the view's solution has made of its file. */
export function indexOf(view: View, given?: SourceFile): FileIndex {
  const prepared = given ? undefined : view.specs.workspace.sources.prepare(view.path);
  const file = given ?? prepared?.file;
  if (file === undefined) return { mentions: [], isPartial: true };
  const indexer = indexers.get(file) ?? indexerOf(file, prepared);
  indexers.set(file, indexer);
  const out = new Mentions();
  const isPartial = indexer(out, view);
  return { mentions: out.all, isPartial };
}
