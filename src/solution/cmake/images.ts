import { isTemplate } from "../../source/file-kind.js";
import type { Assumption, Image } from "./facts.js";
import { absolute } from "./files.js";
import type { ImageCall } from "./findings.js";
import { evaluateExpressions } from "./generator-expressions.js";
import { madePolicies } from "./made-policies.js";
import { describedFiles, generatedClasses, programsOf } from "./programs.js";
import type { State } from "./state.js";
import type { Templates } from "./templates.js";
import { isKnown, piecesOf } from "./unknowns.js";

/** `a=b c` gives `a` a text and makes `c` true. A variable whose text is not known is left out. */
function gingerDefinitions(text: string): Map<string, string | true> {
  const words = text.split(/[\s;]+/).filter((word) => word !== "" && isKnown(word));
  return new Map(
    words.map((word) => {
      const [name = "", ...value] = word.split("=");
      return [name, value.length === 0 || value.join("=")];
    }),
  );
}

function extraChannels({ properties, unknowns }: State): (string | undefined)[] {
  const values = [...properties].flatMap(([key, value = ""]) => (key.endsWith("\nEXTRA_CONNECTIONS") ? value : []));
  return values
    .flatMap((value) => unknowns.possibleItems(value))
    .flatMap((text) =>
      isKnown(text) ? [...text.matchAll(/\bid:\s*["']?([^\s"',}]+)/g)].map(([, id]) => id) : undefined,
    );
}

export function imageOf(
  state: State,
  call: ImageCall,
  templates: Templates,
  project: string,
  assumptions: readonly Assumption[],
): Image {
  const { files } = state.context;
  const { unknowns } = state;
  const ginger = evaluateExpressions(state, call.ginger);
  let descriptions: string[] | undefined;
  const nameOf = (piece: string): string => (isKnown(piece) ? piece : (unknowns.whole(piece)?.option ?? "unknown"));
  return {
    kind: call.kind,
    target: piecesOf(call.target).map(nameOf).join(""),
    span: call.span,
    root: files.shown(files.root),
    project: files.shown(project),
    folder: files.shown(call.folder),
    assumptions,
    init: templates.init && files.shown(templates.init),
    policies: templates.policies.flatMap((it) => (it === undefined ? [] : files.shown(it))),
    valueOf(name) {
      const value = templates.valueOf(name);
      const [unknown] = unknowns.within(value ?? "");
      if (unknown === undefined) return value;
      return unknown.option === name && !call.moment.variables.has(name) ? undefined : { unknownAt: unknown.span };
    },
    gingerDefinitions: gingerDefinitions(ginger),
    hasUnknownDefinitions: !isKnown(ginger),
    includeFolders: call.includeFolders
      .map((it) => absolute(call.folder, it))
      .flatMap((it) => (files.kindOf(it) === "directory" ? files.shown(it) : [])),
    otherTemplates: state.findings.copies.flatMap(({ from, moment }) =>
      moment !== undefined && !isTemplate(from) && files.kindOf(from) === "file" ? files.shown(from) : [],
    ),
    madePolicies: madePolicies(state, call),
    generatedClasses: generatedClasses(state),
    get descriptions() {
      return (descriptions ??= describedFiles(state));
    },
    extraChannels: extraChannels(state),
    programs: programsOf(state),
  };
}
