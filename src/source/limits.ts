/** Bounds on input, far above real use, that keep a faulty or hostile file from exhausting time or memory. */
export const limits = {
  /** Bytes in one file, and characters in one expanded template. */
  fileSize: 32 * 1024 * 1024,
  /** Words, signs and comments in one file. Each takes far more memory in a tree than in the text. */
  tokens: 5_000_000,
  /** Characters in a YAML file, and values in it once its aliases are expanded. */
  yamlSize: 1024 * 1024,
  /** Words, signs, blanks and line ends in a YAML file that needs the full parser. */
  yamlTokens: 200_000,
  /** Bytes in a `.gitignore`. */
  ignoreFileSize: 1024 * 1024,
  /** Brackets, blocks and prefix operators open at once. */
  nesting: 100,
  /** Links in a chain of includes, imports, components, or definitions that use each other. */
  depth: 500,
  /** Component instances in one process class, the nested ones counted. */
  instances: 65_535,
  /** Endpoints and component instances in all the process classes of one run. */
  members: 500_000,
  /** Characters in the qualified names of all those. */
  qualifiedNames: 16 * 1024 * 1024,
  /** Characters in one regular expression, whose tree takes hundreds of bytes for each. */
  regexLength: 100_000,
  /** States in its automaton. */
  regexStates: 10_000,
  /** Steps in building all the automata of one policy, beyond those that are free. */
  regexWork: 4_000_000,
  /** Free steps for each character of a pattern, so that a policy may have any number of ordinary ones. */
  regexFreeWork: 400,
  /** The characters of one pattern that earn them. */
  regexFreeLength: 200,
  /** Bytes in the encoded messages of one policy's tests. */
  testData: 128 * 1024 * 1024,
  /** Steps in expanding one Ginger template: tokens read, statements run, expressions evaluated, items handled. */
  templateSteps: 3_000_000,
  /** Characters that one such expansion reads, compares and builds, all told. */
  templateText: 64 * 1024 * 1024,
  /** Characters in a template's names, dictionary keys and the texts that it searches for. */
  templateKey: 1000,
  /** Syntax errors reported for one file. */
  syntaxErrors: 100,
} as const;
