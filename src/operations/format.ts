import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { pathSpan } from "../diagnostics/span.js";
import { formatText, guessLanguage, languageOf } from "../emit/format/index.js";
import { discover } from "../solution/discover.js";
import type { Options } from "../solution/options.js";
import { type Outcome, Session } from "../solution/session.js";
import { encodeLike } from "../source/encode.js";
import { isTemplate } from "../source/file-kind.js";
import { SourceFile } from "../source/source-file.js";

export interface FormattedFile {
  readonly path: string;
  /** In the encoding and with the line ends that the file has. */
  readonly bytes: Uint8Array;
  readonly original: Uint8Array;
  readonly isChanged: boolean;
}

export interface FormatResult extends Outcome {
  /** Those with no fault. A Ginger template is among them, unchanged. */
  readonly files: readonly FormattedFile[];
}

/** Formats the IDL, CDL, EDL, PSL and goals at or under each path. Nothing is written. */
export function format(paths: readonly string[], options: Options = {}): FormatResult {
  const session = Session.start(options, { paths, generating: false, indexing: false });
  const found = discover(session.workspace, paths).filter(({ path, isNamed }) => {
    const expected = "an `.idl`, `.cdl`, `.edl`, `.psl` or `.goals` file";
    if (isNamed && !languageOf(path)) session.reporter.report("wrong-file-kind", pathSpan(path), { expected });
    return languageOf(path) !== undefined;
  });
  return formatAll(
    session,
    found.map(({ path }) => path),
    options,
  );
}

/** Formats one file whose name says nothing of its language, such as standard input. */
export function formatUnnamed(path: string, options: Options): FormatResult {
  return formatAll(Session.start(options, { paths: [path], generating: false, indexing: false }), [path], options);
}

function formatAll(session: Session, paths: readonly string[], options: Options): FormatResult {
  const { sources, settings } = session.workspace;
  const allowed = [...(options.allow ?? []), ...(session.config?.allow ?? [])];
  const faults: Diagnostic[] = [];
  const files = paths.flatMap((path): FormattedFile | [] => {
    session.progress(`formatting ${path}`);
    const decoded = sources.read(path);
    if (decoded === undefined) return [];
    // Without its traits: a guessed encoding is no fault here, since the same bytes are put back.
    const file = new SourceFile(path, decoded.text);
    const language = languageOf(path);
    const { text, diagnostics } = formatText(language ?? guessLanguage(file), file, !language || isTemplate(path));
    faults.push(...diagnostics.filter(({ severity, code }) => severity === "error" || !allowed.includes(code)));
    if (diagnostics.some(({ severity }) => severity === "error")) return [];
    const original = settings.host.readFile(path);
    const isChanged = text !== undefined && text !== file.text;
    return { path, original, isChanged, bytes: isChanged ? encodeLike(original, text) : original };
  });
  const { diagnostics, ok } = session.finish();
  return { diagnostics: [...diagnostics, ...faults], ok: ok && faults.every((it) => it.severity !== "error"), files };
}
