import { createRequire } from "node:module";
import { join, sep } from "node:path";
import { root } from "./scratch.js";

const strictest = {
  target: "es2023",
  module: "nodenext",
  types: ["node"],
  noEmit: true,
  skipLibCheck: true,
  strict: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noPropertyAccessFromIndexSignature: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noFallthroughCasesInSwitch: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  allowUnreachableCode: false,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
  isolatedModules: true,
};

/** TypeScript's own library and Node's types take longer to parse than any generated code takes to check. */
const libraries = new Map();

/** What TypeScript says, under its strictest flags, of all the files in a folder that `linkPackage` has prepared. */
export function typeErrors(folder: string) {
  const ts = createRequire(import.meta.url)("typescript");
  const config = ts.parseJsonConfigFileContent({ compilerOptions: strictest }, ts.sys, folder);
  const host = ts.createCompilerHost(config.options);
  const { getSourceFile } = host;
  host.getCurrentDirectory = () => folder;
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.getSourceFile = (path, ...rest) => {
    if (!path.startsWith(join(root, "node_modules") + sep)) return getSourceFile(path, ...rest);
    if (!libraries.has(path)) libraries.set(path, getSourceFile(path, ...rest));
    return libraries.get(path);
  };
  const program = ts.createProgram(config.fileNames, config.options, host);
  return ts.formatDiagnostics([...config.errors, ...ts.getPreEmitDiagnostics(program)], host);
}
