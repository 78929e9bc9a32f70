// Turns data files into modules of src/, so that the commands read and compile nothing at start-up.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { Ajv } from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";

function embedFolder(folder, name, output) {
  const entries = readdirSync(folder, { recursive: true })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort()
    .map((path) => [path.split(sep).join("/"), readFileSync(join(folder, path), "utf8")]);
  writeFileSync(
    `${output}.generated.ts`,
    `export const ${name}: ReadonlyMap<string, string> = new Map(${JSON.stringify(entries)});\n`,
  );
}

function generateValidator(schemaPath, output) {
  const ajv = new Ajv({ code: { source: true, esm: true }, allErrors: true, verbose: true, allowUnionTypes: true });
  const code = standaloneCode(ajv, ajv.compile(withoutReferences(readFileSync(schemaPath, "utf8"))));
  const types = 'import type { ValidateFunction } from "ajv";\nexport const validate: ValidateFunction;\n';
  writeFileSync(`${output}.generated.js`, code);
  writeFileSync(`${output}.generated.d.ts`, types);
}

function generateVersion() {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  writeFileSync("src/cli/version.generated.ts", `export const version: string = ${JSON.stringify(version)};\n`);
}

export function generateSources() {
  embedFolder("include", "bundled", "src/source/bundled");
  embedFolder("starter", "starter", "src/cli/starter");
  generateValidator("schemas/init.schema.json", "src/init/schema");
  generateValidator("schemas/nk.config.schema.json", "src/solution/config-schema");
  generateVersion();
}

/** ajv copies its whole list of errors after each `$ref` that fails, which takes quadratic time. */
function withoutReferences(text) {
  const { definitions } = JSON.parse(text);
  const inline = (_, value) => {
    if (value?.$ref === undefined) return value;
    const { $ref, ...rest } = value;
    return { ...JSON.parse(JSON.stringify(definitions[$ref.split("/").at(-1)]), inline), ...rest };
  };
  return JSON.parse(text, inline);
}
