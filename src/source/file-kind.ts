import { basename } from "node:path";

export type DescriptionKind = "idl" | "cdl" | "edl" | "psl";
export type FileKind = DescriptionKind | "cfg" | "yaml" | "goals";

const extension = /\.(idl|cdl|edl|psl|cfg|goals|ya?ml)(?:\.in)?$/i;

/** What a file's name says it is, in either letter case. A `.in` template has the kind of the file that it makes. */
export function kindOf(path: string): FileKind | undefined {
  const found = extension.exec(path)?.[1]?.toLowerCase();
  return found === "yml" ? "yaml" : (found as FileKind | undefined);
}

/** The path of the file that a `.in` template makes. Any other path stays as it is. */
export function withoutTemplateSuffix(path: string): string {
  return path.replace(/\.in$/i, "");
}

export function isTemplate(path: string): boolean {
  return withoutTemplateSuffix(path) !== path;
}

/** A file's name without its folder, extension and `.in`. */
export function stemOf(path: string): string {
  return basename(path).replace(extension, "");
}

const trivia = /\s+|\/\/.*|\/\*[^]*?(?:\*\/|$)|(?:<{7}|={7}|>{7}).*/y;
const word = /(?:\$\w*\{|[^\s/;{])+/y;
const openers = { idl: ["package"], cdl: ["component"], edl: ["entity", "task"] };

/** The name in a description's first declaration, found without parsing the file. */
export function declaredName(text: string, kind: "idl" | "cdl" | "edl"): string | undefined {
  let at = 0;
  const next = (): string | undefined => {
    for (trivia.lastIndex = at; trivia.test(text);) at = trivia.lastIndex;
    word.lastIndex = at;
    const found = word.exec(text)?.[0];
    at += found?.length ?? 0;
    return found;
  };
  const opener = next() ?? "";
  if (!openers[kind].includes(opener)) return undefined;
  return opener === "task" && next() !== "class" ? undefined : next();
}
