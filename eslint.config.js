import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";
import { noImportCycles } from "./scripts/no-import-cycles.js";

/** Each folder of src/ may import only from those before it. */
const layers = [
  "runtime",
  "kernel",
  "diagnostics",
  "source",
  "syntax",
  "spec",
  "policy",
  "goals",
  "init",
  "solution",
  "analysis",
  "emit",
  "operations",
  "editor",
  "cli",
  "testing",
];
const withInputOutput = ["runtime", "kernel", "editor", "cli", "testing"];

const noInputOutput = {
  regex: "^node:(?!path$)",
  message: "The compiler core reads through its Host and returns values.",
};
const noDependencies = { regex: "^(?!node:|\\.)", message: "The runtime has no dependencies." };

function layerRules(layer, { inputOutput }) {
  const later = layers.slice(layers.indexOf(layer) + 1);
  const patterns = [
    { regex: `^(\\.\\./)+(${[...later, "index\\.js"].join("|")})(/|$)`, message: `${layer}/ comes earlier.` },
    ...(inputOutput ? [] : [noInputOutput]),
    ...(layer === "runtime" ? [noDependencies] : []),
  ];
  return {
    "no-restricted-imports": ["error", { patterns }],
    "no-restricted-globals": inputOutput ? "off" : ["error", "process", "console"],
  };
}

export default defineConfig(
  globalIgnores(["**/dist", "**/generated", "**/*.generated.*"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: {
      globals: {
        process: "readonly",
        console: "readonly",
        URL: "readonly",
        Buffer: "readonly",
        performance: "readonly",
        AbortController: "readonly",
      },
    },
  },
  {
    files: ["bin/*.js"],
    languageOptions: { sourceType: "commonjs" },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { local: { rules: { "no-import-cycles": noImportCycles } } },
    rules: {
      "local/no-import-cycles": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: '[accessibility="private"]:not([kind="constructor"])',
          message: "Write a private member as #name.",
        },
      ],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": [
        "error",
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true, allowBoolean: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    // On Node 20, `#name` makes a decision and a small codec about a fifth slower, so their classes use `private`.
    files: [
      "src/runtime/wire/{reader,writer}.ts",
      "src/runtime/security/{decider,directory,evaluation,plans,routes,settler,shortcuts,tidy-passes}.ts",
    ],
    rules: { "no-restricted-syntax": "off" },
  },
  layers.map((layer) => ({
    files: [`src/${layer}/**/*.ts`],
    rules: layerRules(layer, { inputOutput: withInputOutput.includes(layer) }),
  })),
  { files: ["src/source/node-host.ts"], rules: layerRules("source", { inputOutput: true }) },
);
