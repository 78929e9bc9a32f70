// A lint rule. Those of the import plugins pass over imports of types, which tie files together for a reader all the same.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const imports = new Map();

function targetOf(from, specifier) {
  const path = resolve(dirname(from), specifier).replace(/\.js$/, ".ts");
  return specifier.startsWith(".") && existsSync(path) ? [path] : [];
}

function importsOf(path) {
  if (!imports.has(path)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(path, "utf8"));
    imports.set(
      path,
      importedFiles.flatMap(({ fileName }) => targetOf(path, fileName)),
    );
  }
  return imports.get(path);
}

/** A shortest chain of imports from one file to another. */
function chainBetween(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [path, chain] of chains) {
    if (path === goal) return chain;
    for (const next of importsOf(path)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

export const noImportCycles = {
  meta: { type: "problem", messages: { cycle: "This import leads back here: {{chain}}." } },
  create({ filename, cwd, report }) {
    const check = ({ source }) => {
      for (const target of typeof source?.value === "string" ? targetOf(filename, source.value) : []) {
        const chain = chainBetween(target, filename)?.map((path) => relative(cwd, path));
        if (chain) report({ node: source, messageId: "cycle", data: { chain: chain.join(" > ") } });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
