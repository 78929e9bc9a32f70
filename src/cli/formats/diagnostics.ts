import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { catalogue, type Code } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { printable } from "../../runtime/printable.js";
import { version } from "../version.generated.js";

type Format = (diagnostics: readonly Diagnostic[]) => string[];

/** JSON that is safe to show on a terminal too. */
export function jsonLines(value: unknown): string[] {
  return JSON.stringify(value, undefined, 2).split("\n").map(printable);
}

export function diagnosticAsJson({
  code,
  severity,
  message,
  hint,
  location: { path, line, column, length },
}: Diagnostic): object {
  return { path, line, column, length, severity, code, message, hint };
}

function fullMessage({ message, hint }: Diagnostic): string {
  return hint === undefined ? message : `${message}\nhint: ${hint}`;
}

/** GitHub's workflow commands end at a line break, and their properties at a comma or colon. */
const github: Format = (diagnostics) =>
  diagnostics.map((diagnostic) => {
    const escape = (text: string, special: RegExp): string => printable(text.replace(special, encodeURIComponent));
    const { path, line, column, length } = diagnostic.location;
    const properties = {
      file: path.replaceAll(sep, "/"),
      line,
      col: column,
      endColumn: column + length,
      title: diagnostic.code,
    };
    const list = Object.entries(properties).map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`);
    return `::${diagnostic.severity} ${list.join(",")}::${escape(fullMessage(diagnostic), /[%\r\n]/g)}`;
  });

/** A single brace would open a placeholder. */
function sarifMessage(text: string): object {
  return { text: text.replace(/[{}]/g, "$&$&") };
}

/** `abouts` describes the codes that are not in the catalogue. */
const sarif = (diagnostics: readonly Diagnostic[], abouts: Readonly<Record<string, string>> = {}): string[] => {
  const codes = [...new Set(diagnostics.map(({ code }) => code))].sort();
  const rules = codes.map((id) => ({ id, shortDescription: sarifMessage(abouts[id] ?? catalogue[id as Code].about) }));
  const results = diagnostics.map((diagnostic) => {
    const { path, line, column, length } = diagnostic.location;
    const uri = isAbsolute(path) ? pathToFileURL(path).href : path.split(sep).map(encodeURIComponent).join("/");
    const region = { startLine: line, startColumn: column, endColumn: column + length };
    return {
      ruleId: diagnostic.code,
      ruleIndex: codes.indexOf(diagnostic.code),
      level: diagnostic.severity,
      message: sarifMessage(fullMessage(diagnostic)),
      locations: [{ physicalLocation: { artifactLocation: { uri }, region } }],
    };
  });
  return jsonLines({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "nk-ts", version, rules } }, columnKind: "utf16CodeUnits", results }],
  });
};

export const diagnosticFormats = {
  json: (diagnostics) => jsonLines({ diagnostics: diagnostics.map(diagnosticAsJson) }),
  github,
  sarif,
} satisfies Record<string, Format>;

export type DiagnosticFormat = keyof typeof diagnosticFormats;
