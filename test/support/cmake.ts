import fc from "fast-check";
import { createMemoryHost } from "../../src/index.js";
import { ProjectFiles } from "../../src/solution/cmake/files.js";
import { Interpreter } from "../../src/solution/cmake/interpreter.js";
import { Budget } from "../../src/solution/cmake/limits.js";
import { Options } from "../../src/solution/cmake/options.js";
import { readCMake } from "../../src/solution/cmake/read.js";
import { State } from "../../src/solution/cmake/state.js";
import { createWorkspace } from "../../src/source/workspace.js";
import { brief, type Files } from "./compile.js";

export const variables = ["a", "b", "c", "d"];

/** The values of `variables` after a script that gets nothing from outside but `defines`. An unknown part shows as `?`. */
export function evaluate(script: string, defines: Record<string, string> = {}) {
  const files = new ProjectFiles(createMemoryHost({ "CMakeLists.txt": script }), ".");
  const context = { files, options: new Options(), budget: new Budget(), defines: new Map(Object.entries(defines)) };
  const state = new State(context, Object.assign(new Map(), { get: () => ({ kind: "unset" }) }));
  new Interpreter(state).runProject(files.root);
  const entries = variables.map((name) => [name, state.stored(name)?.replace(/\0\d+\0/g, "?")]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function read(files: Files, defines: Record<string, string> = {}, host = createMemoryHost(files), root = ".") {
  const workspace = createWorkspace({ host, defines: new Map(Object.entries(defines)) } as never);
  const tops = Object.keys(files)
    .filter((path) => path.endsWith("CMakeLists.txt"))
    .sort((x, y) => x.split("/").length - y.split("/").length);
  const facts = readCMake(workspace, { root, tops });
  return { ...facts, warnings: workspace.reporter.diagnostics.map(brief) };
}

/** Scripts over `variables`, whose conditions may also test the given options. */
export function scripts(options: string[] = []) {
  const pick = fc.constantFrom;
  const name = pick(...variables);
  const word = pick("x", "y", "Xy", "0", "1", "2", "ON", "off", "a", "b", "p/q.r.s", "1.10", "1.9", "z-NOTFOUND");
  const reference = name.map((it) => `\${${it}}`);
  const piece = fc.oneof(
    word,
    reference,
    reference,
    pick(";", "\\;", "\\t", "[", "]", options.length === 0 ? "${${d}}" : " "),
  );
  const text = fc.array(piece, { maxLength: 3 }).map((it) => `"${it.join("")}"`);
  const argument = fc.oneof(word, reference, text, pick("x;y", "x\\;y", "[[${a};z]]", 'k="v w"', "${a}${b}"));
  const args = fc.array(argument, { maxLength: 3 }).map((it) => it.join(" "));
  const pattern = pick('"x"', '"^."', '"[a-y]+"', '"(.);(.)"', '"x|1"', '"y$"', '"\\\\."');
  const operand = fc.oneof(word, name, text);
  /** Fills each `%` of a form with a value of the next arbitrary. */
  const form = (shape: string, ...parts: fc.Arbitrary<string>[]) =>
    fc.tuple(...parts).map((values) => values.reduce((done, it) => done.replace("%", () => it), shape));
  const tests = ["STREQUAL", "STRLESS", "EQUAL", "GREATER", "LESS_EQUAL", "VERSION_LESS", "VERSION_GREATER_EQUAL"];
  const simple = fc.oneof(
    operand,
    form("DEFINED %", name),
    form("% % %", operand, pick(...tests), operand),
    form("% MATCHES %", operand, pattern),
    form("% IN_LIST %", operand, name),
    ...options.map((it) => ({ arbitrary: fc.constant(it), weight: 3 })),
  );
  const negated = fc.oneof(simple, form("NOT %", simple));
  const joined = form("% % %", negated, pick("AND", "OR"), negated);
  const condition = fc.oneof(negated, joined, form("% OR %", joined, joined), form("NOT (%) AND %", joined, simple));
  const command = fc.oneof(
    { arbitrary: form("set (% %)", name, args), weight: 6 },
    form("set (% % PARENT_SCOPE)", name, args),
    form('set (% % CACHE % "")', name, word, pick("INTERNAL")),
    form("unset (%)", name),
    form("list (% % %)", pick("APPEND", "PREPEND"), name, args),
    form("list (% % %)", pick("LENGTH", "POP_FRONT", "POP_BACK"), name, name),
    form("list (% % % %)", pick("FIND", "JOIN"), name, word, name),
    form("list (% %)", pick("REVERSE", "SORT", "REMOVE_DUPLICATES"), name),
    form("list (REMOVE_ITEM % %)", name, word),
    form("list (FILTER % % REGEX %)", name, pick("INCLUDE", "EXCLUDE"), pattern),
    form("string (% % %)", pick("APPEND", "PREPEND", "CONCAT"), name, args),
    form("string (% % %)", pick("TOUPPER", "TOLOWER", "LENGTH", "STRIP", "MAKE_C_IDENTIFIER"), text, name),
    form("string (REPLACE % % % %)", word, text, name, text),
    form("string (REGEX % % % %)", pick("MATCH", "MATCHALL"), pattern, name, text),
    form('string (REGEX REPLACE % "<\\\\0>" % %)', pattern, name, text),
    form("string (FIND % % %)", text, word, name),
    form('set (% "${CMAKE_MATCH_%}")', name, pick("0", "1", "2")),
    form(
      "get_filename_component (% % %)",
      name,
      word,
      pick("NAME", "DIRECTORY", "EXT", "NAME_WE", "NAME_WLE", "LAST_EXT"),
    ),
    form('math (EXPR % "% % (% - 7)")', name, pick("3", "-9", "0x10"), pick("+", "*", "/", "&", "^"), pick("2", "40")),
  );
  const body = (depth: number, exits: string[]): fc.Arbitrary<string> => {
    const exit = exits.map((it) => form(`if (%)\n${it}\nendif ()`, condition));
    const blocks = () => {
      const inner = body(depth - 1, exits);
      const round = body(depth - 1, [...new Set([...exits, "break ()", "continue ()"])]);
      return [
        form("if (%)\n%\nelseif (%)\n%\nelse ()\n%\nendif ()", condition, inner, condition, inner, inner),
        form("IF (%)\n%\nENDIF ()", condition, inner),
        form("foreach (% %)\n%\nendforeach ()", name, pick("x y", "RANGE 2", "IN LISTS a ITEMS 1", "${b}"), round),
        form(
          `function (f${depth} %)\n%\nendfunction ()\nf${depth} (x %)`,
          name,
          body(depth - 1, ["return ()", "return (PROPAGATE a)"]),
          args,
        ),
        form(`macro (m${depth} %)\n%\nendmacro ()\nm${depth} (%)`, name, body(depth - 1, []), word),
        form("block (PROPAGATE %)\n%\nendblock ()", name, inner),
      ];
    };
    const statement = fc.oneof({ arbitrary: command, weight: 7 }, ...exit, ...(depth > 0 ? blocks() : []));
    return fc.array(statement, { minLength: 1, maxLength: 3 + depth * 2 }).map((it) => it.join("\n"));
  };
  return body(2, []).map((it) => `set (a x y)\nset (b 1)\nset (c "")\nset (d a)\n${it}\n`);
}
