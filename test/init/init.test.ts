import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createMemoryHost, generateEinit } from "../../src/index.js";
import { startOrder } from "../../src/init/order.js";
import { brief, diagnose, errorsOf, loadOutputs } from "../support/compile.js";

const classes = Object.fromEntries(["A", "B", "C", "D"].map((name) => [`${name}.edl`, `entity ${name}`]));
const generate = (text, files = {}, path = "init.yaml", options = {}) =>
  generateEinit(path, { host: createMemoryHost({ ...classes, ...files, [path]: text }), ...options });

/** The calls that the generated program makes. */
async function callsOf(...input: Parameters<typeof generate>) {
  const { outputs, diagnostics } = generate(...input);
  expect(errorsOf(diagnostics)).toEqual([]);
  const calls = { mountRomfs: [], createTask: [], connect: [], start: [] };
  await loadOutputs(outputs)("einit.ts").default(
    new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...args) =>
            calls[name].push(args),
      },
    ),
  );
  return calls;
}

test("every key reaches the generated program", async () => {
  const calls = await callsOf(`
mount_romfs:
  "romfs.1": romfs/1
entities:
- name: A
  connections:
  - { target: store, id: main }
  cmake_generated_connections:
  - { target: store, id: second }
  args: [010, 1.10, no, "~", "", 'a "b" \\', "\${BOOTARG:x:=1}"]
  env: { ON: yes, EMPTY: , __proto__: 0x10 }
  wait_for: { event: exit_success, timeout: 5min }
- name: B
  task: store
  path: romfs/1/store
  wait_for: ready
  connections:
  args:
`);
  expect(calls.mountRomfs).toEqual([["romfs.1", "romfs/1"]]);
  expect(calls.createTask[0]).toEqual([{ name: "store", className: "B", path: "romfs/1/store" }]);
  expect(calls.createTask[1][0].args).toEqual(["010", "1.10", "no", "~", "", 'a "b" \\', "${BOOTARG:x:=1}"]);
  expect(Object.entries(calls.createTask[1][0].env)).toEqual([
    ["ON", "yes"],
    ["EMPTY", ""],
    ["__proto__", "0x10"],
  ]);
  expect(calls.connect).toEqual([
    ["A", "store", "main"],
    ["A", "store", "second"],
  ]);
  expect(calls.start).toEqual([
    ["store", { event: "ready" }],
    ["A", { event: "exit_success", timeout: 300_000 }],
  ]);
});

test("anchors and merge keys work", async () => {
  const { createTask } = await callsOf("entities:\n- &first { name: A, path: p, args: [x] }\n- <<: *first\n  name: B");
  expect(createTask[1]).toEqual([{ name: "B", className: "B", path: "p", args: ["x"] }]);
});

test.each([
  ["ids.h", '/* #define ID "old" */\n#  define ID \\\n ("a//" "b") // "c"', "a//b"],
  ["ids.h", '#define BASE "x"\n#define ID BASE\n#define ID2 "y"', "x"],
  ["ids.h", 'static const char ID[] = "array";', "array"],
  ["ids.h", 'static const char *const ID = "a"\n  "b";', "ab"],
  ["ids.h", '#define BASE "x"\n#define ID BASE ".y"', "x.y"],
  ["ids.h", 'constexpr std::string_view ID = "view";', "view"],
  ["ids.ts", 'export const ID =\n  "a" +\n  "b"\nexport const OTHER = "c"', "ab"],
  ["ids.ts", "export const ID: string = 'single';", "single"],
  ["ids.ts", "export const ID = `tick` as const", "tick"],
])("a channel's name comes from %s: %j", async (include, text, id) => {
  const { connect } = await callsOf(
    `entities:\n- name: A\n  connections:\n  - target: A\n    id: {var: ID, include: ${include}}`,
    { [include]: text },
  );
  expect(connect).toEqual([["A", "A", id]]);
});

test.each([
  ['#if A\n#define ID "a"\n#elif B\n#define ID "a"\n#else\n#define ID "b"\n#endif', "has several values"],
  ['export const ID = "a"\n  .toUpperCase();', "is not a text literal"],
  ["#define ID OTHER\n#define OTHER ID", "is not a text literal"],
  ['#define ID2 "a"', "is not defined"],
])("the constant in %j %s", (text, problem) => {
  const init = "entities: [{ name: A, connections: [{ target: A, id: { var: ID, include: h } }] }]";
  expect(generate(init, { h: text }).diagnostics.map(({ message }) => message)).toEqual([`\`ID\` ${problem} in \`h\``]);
});

const linking = (...ids) =>
  `entities:\n- name: A\n  connections:\n${ids.map((id) => `  - { target: A, id: ${id} }\n`).join("")}`;
const idsOf = async (...input) => (await callsOf(...input)).connect.map(([, , id]) => id);
const codesOf = (...input) => generate(...input).diagnostics.map(({ code }) => code);

test("a chain of constants names its limit, whichever link is asked for first", async () => {
  const links = Array.from({ length: 20 }, (_, index) => `#define C${index + 1} C${index}\n`);
  const files = { h: `#define C0 "end"\n${links.join("")}` };
  const link = (index) => `{ var: C${index}, include: h }`;
  expect(await idsOf(linking(link(16)), files)).toEqual(["end"]);
  for (const order of [
    [17, 16],
    [16, 17],
    [20, 10],
  ]) {
    expect(generate(linking(...order.map(link)), files).diagnostics.map(({ message }) => message)).toEqual([
      "this chain of constants passes the limit of 16",
    ]);
  }
});

test.each([
  ["ENV_SERVICE_NAME", "env/env.h"],
  ["_VFS_CONNECTION_ID", "vfs/defs.h"],
  ["KLOG_STORAGE_SERVER_CONNECTION_ID", "klog_storage/client.h"],
])("%s comes from the SDK's %s, else from a variable, else is its own name", async (name, header) => {
  const text = linking(`{ var: ${name}, include: ${header} }`);
  const options = { variables: { [name]: "given" } };
  expect(await idsOf(text, { [header]: `#define ${name} "real"` }, "init.yaml", options)).toEqual(["real"]);
  expect(await idsOf(text, {}, "init.yaml", options)).toEqual(["given"]);
  expect(await idsOf(text)).toEqual([name]);
  expect(codesOf(text)).toEqual(["channel-name-assumed"]);
  expect(diagnose({ ...classes, "init.yaml": text })).toEqual([]);
  expect(codesOf(text.replace(name, "OTHER"))).toEqual(["header-not-found"]);
});

test("a constant with no `include` comes from the file's other headers, or is its own name", async () => {
  const text = linking("{ var: TWO }", "{ var: ONE, include: h }", "{ var: THREE }");
  const files = { h: '#define ONE "1"\n#define TWO "2"' };
  expect(await idsOf(text, files)).toEqual(["2", "1", "THREE"]);
  expect(codesOf(text, files)).toEqual(["channel-name-assumed"]);
});

test("the same channel twice is made once, with a warning", async () => {
  const input = [linking("x", "y", "{ var: X, include: h }"), { h: '#define X "x"' }] as const;
  expect(await idsOf(...input)).toEqual(["x", "y"]);
  expect(codesOf(...input)).toEqual(["repeated-channel"]);
});

test("unknown keys are ignored with a warning, at every level", async () => {
  const text = `core: { name: x }
entities:
- name: A
  dynamic_connection_manager: true
  connections_to: []
  connections: [{ target: A, id: x, comment: y }]
  wait_for: { event: ready, time: 1s }
  описание: z`;
  expect(generate(text).diagnostics.map(({ code, location, hint }) => [code, location.line, hint])).toEqual([
    ["unknown-init-key", 1, undefined],
    ["unknown-init-key", 5, "did you mean `connections`?"],
    ["unknown-init-key", 6, undefined],
    ["unknown-init-key", 7, undefined],
    ["unknown-init-key", 8, undefined],
  ]);
  expect(await idsOf(text)).toEqual(["x"]);
});

test.each(["", "~", "null", "Null", "NULL", '!!null ""'])("%j is no value", async (nothing) => {
  const keys = ["task", "path", "connections", "args", "before", "after", "wait_for"];
  const lines = keys.map((key) => `  ${key}: ${nothing}\n`).join("");
  const { createTask, start } = await callsOf(`entities:\n- name: A\n${lines}  env:\n    NULL: ${nothing}`);
  expect(createTask).toEqual([[{ name: "A", className: "A", path: "A", env: { NULL: "" } }]]);
  expect(start).toEqual([["A"]]);
});

test("a null in quotes, tagged as text or spelt otherwise is text", async () => {
  const { createTask } = await callsOf(`entities: [{ name: A, args: ["null", '~', !!str null, nULL, ~/a] }]`);
  expect(createTask[0][0].args).toEqual(["null", "~", "null", "nULL", "~/a"]);
});

test("a value in an unknown code page is refused, and a comment in it is not", async () => {
  const saved = (text) => Buffer.from(text, "latin1");
  for (const line of ['args: ["\xe4\xe0"]', "path: caf\xe9", "env: { \x8f: 1 }", "args:\n  - |\n    \xc4\xe0"])
    expect(codesOf(saved(`entities:\n- name: A\n  ${line}`))).toEqual(["ambiguous-encoding"]);
  const { createTask } = await callsOf(saved('entities: # \xe4\xe0\n- name: A # \xe4\n  path: "\\u044f" # \xe0'));
  expect(createTask[0][0].path).toBe("я");
  expect(codesOf(linking("{ var: X, include: h }"), { h: saved('#define X "\xe4"') })).toEqual(["channel-constant"]);
});

test("what only looks like a slip or like nesting is text", async () => {
  const { createTask } = await callsOf(`entities:\n- name: A\n  args:\n  - |\n    -name: x\n${"  - a[\n".repeat(200)}`);
  expect(createTask[0][0].args).toEqual(["-name: x\n", ...Array(200).fill("a[")]);
});

test("an SDK task may go unlisted only beside the macro", async () => {
  const text = "entities:\n- name: A\n  connections:\n  - { target: kl.VfsNet, id: net }\n";
  expect(generate(text).diagnostics.map(({ code }) => code)).toEqual(["unknown-task"]);
  const { createTask } = await callsOf(`${text}@INIT_EXTERNAL_ENTITIES@`, {}, "init.yaml.in");
  expect(createTask[0]).toEqual([{ name: "kl.VfsNet", className: "kl.VfsNet", path: "VfsNet", fromSdk: true }]);
});

test.each([
  ["- name: Unknown", "2:9 description-not-found: cannot find the process class `Unknown`"],
  ["- nmae: A", "2:3 yaml-schema: unknown key `nmae`"],
  ["- task: a", "2:3 yaml-schema: missing key `name`"],
  ["- name:", "2:3 yaml-schema: expected text, found nothing"],
  ["-name: A", "2:1 yaml-syntax: `-name:` lacks the space after its dash"],
  ["- name:\u00a0A", "2:8 stray-character: unexpected no-break space (U+00A0)"],
  ["- name: “A”", "2:9 stray-character: unexpected curly quote (U+201C)"],
  ["- name: А", "2:9 non-ascii-name: the name `А` holds the Cyrillic letter `А` (U+0410)"],
  [
    "- name: A\n  connections:\n  - target: A\n  - id: x",
    "5:5 yaml-schema: this dash parts the item from its `target` above",
  ],
  ["- name: A\n  after: a:b", "3:10 yaml-schema: expected a list, found text"],
  ["- name:A", "2:3 yaml-schema: `name:A` lacks the space after its colon"],
  ["- task:a\n  name: A", "2:3 yaml-syntax: `task:a` lacks the space after its colon"],
  ["// note\n- name: A", "2:1 yaml-syntax: `//` does not start a comment in YAML"],
  ["- name: A\n  args:\n  -v\n  -x", "4:3 yaml-syntax: `-v` is not a list item"],
  ['- name: A\n  args: ["a]\n- name: B\n', '3:10 yaml-syntax: this `"` is not closed'],
  ["- name: A\n  args: [a\n- name: B\n", "3:9 yaml-syntax: this `[` is not closed"],
  ["- name: A\n  path: @P@", "3:9 yaml-syntax: `@P@` is filled in only in a template"],
  ["- name: A\n  <<: x", "3:7 yaml-syntax: `<<` merges a map, or a list of maps"],
  ["- name: kl.core.Core", "2:9 yaml-schema: `kl.core.Core` is the kernel, which no task can be"],
  ["- name: A\n- name: A", "3:9 duplicate-name: duplicate task `A`"],
  ["- name: A\n  path: a\n  path: b", "4:3 duplicate-name: duplicate key `path`"],
  ["- name: A\n  args: -v", "3:9 yaml-schema: expected a list, found text"],
  ["- name: A\n  wait_for: redy", "3:13 yaml-schema: expected `start`, `ready`, `exit` or `exit_success`"],
  [
    "- name: A\n  wait_for: { event: ready, timeout: 5 }",
    "3:38 yaml-schema: expected a duration with its unit, such as `100ms`, `5s` or `5min`",
  ],
  [
    `- name: A\n  args: [${"é".repeat(513)}]`,
    "3:10 value-too-large: this argument has 1026 bytes, and the most is 1024",
  ],
  [
    `- name: A\n  env: { X: ${"x".repeat(65525)} }`,
    "3:13 value-too-large: the value of `X` has 65525 bytes, and the most is 65524",
  ],
  ['- name: A\n  args: ["${BOOTARG:}"]', "3:10 yaml-schema: expected `${BOOTARG:name}` or `${BOOTARG:name:=default}`"],
  [
    "- name: A\n  connections: [{ target: A, id: x }, { target: B, id: x }]\n- name: B",
    "3:56 duplicate-name: duplicate channel `x`",
  ],
  [
    "- name: A\n  connections: [{ target: B, id: x }]\n- { name: B, task: b }",
    "3:27 unknown-task: `B` is a process class, not a task",
  ],
  ["- name: A\n  after: [srv]\n- { name: B, path: srv }", "3:11 unknown-task: `srv` is a path, not a task"],
  [
    "- name: A\n  after: [B]\n  before: [B]\n- name: B",
    "5:9 start-order-cycle: each of these tasks must start after the next: B -> A -> B",
  ],
  [
    "- name: A\n  connections: [{ target: A, id: { var: X, include: no.h } }]",
    "3:53 header-not-found: cannot find `no.h`",
  ],
  ["- name: A\n  args: [a, ~]", "3:13 yaml-schema: expected text, found nothing"],
  ["- name: Null", "2:9 yaml-schema: expected text, found nothing"],
  ["- name: A\n  path: !env P", "3:14 yaml-syntax: the tag `!env` has no meaning here"],
  ["- name: A\n  conection: []", "3:3 yaml-schema: unknown key `conection`"],
  ["- name: A\n  Args: []", "3:3 yaml-schema: unknown key `Args`"],
  ["- name: A\n```\n", "3:1 yaml-syntax: this line is a Markdown fence"],
  ["- name: A\n---\nentities:", "3:1 yaml-syntax: the file holds more than one document"],
])("the fault in %j is reported at its line", (entities, expected) => {
  const { diagnostics, outputs } = generate(`entities:\n${entities}`);
  expect(diagnostics.map(brief)).toEqual([`init.yaml:${expected}`]);
  expect(outputs).toEqual([]);
});

test.each([
  ["init.yaml", "# tasks\n  entities:\n  - name: Z", "description-not-found"],
  ["boot.yaml", '{"entities": [{"name": "Z"}]}', "description-not-found"],
  ["init.yaml", "entites:\n- name: A", "yaml-schema"],
  ["other.yaml", "entries:\n- name: Z", undefined],
  ["init.yaml", "model:\n  entities:\n  - name: Z", undefined],
])("discovery of %s holding %j reports %s", (path, text, code) => {
  expect(diagnose({ ...classes, [path]: text })).toEqual(code ? [expect.stringContaining(code)] : []);
});

test("an unset variable may stand for any value in `check`, and for none when generating", () => {
  const text = "entities:\n- name: A\n  args: @A@\n  env: @E@\n  wait_for: { event: @W@, timeout: @T@ }";
  expect(diagnose({ ...classes, "init.yaml.in": text })).toEqual(
    Array(4).fill(expect.stringContaining("unset-variable")),
  );
  expect(generate(text, {}, "init.yaml.in")).toMatchObject({ ok: false, outputs: [] });
});

test("a class that only the paired policy declares is known, and one that it lacks is warned of", () => {
  const files = {
    "A.edl": "entity A",
    "init.yaml": "entities: [{ name: A }, { name: Inline }]",
    "security.psl": "use nonsecurity._ task class Inline",
  };
  expect(diagnose(files)).toEqual([
    "init.yaml:1:20 class-not-in-policy: `security.psl` does not declare `A`, so this task cannot start",
  ]);
});

describe("the start order", () => {
  const orderOf = async (entities) => (await callsOf(`entities:\n${entities}`)).start.map(([name]) => name).join("");
  const client = (name, target, more = "") =>
    `- { name: ${name}, connections: [{ target: ${target}, id: x }]${more} }\n`;

  test("puts servers first, yields to `before` and `after`, and allows rings of connections", async () => {
    expect(await orderOf(`${client("A", "B")}${client("B", "C")}- name: C\n- name: D`)).toBe("CBAD");
    expect(await orderOf(`${client("A", "B", ", before: [B]")}- name: B`)).toBe("AB");
    expect(await orderOf(`${client("A", "B")}${client("B", "C")}${client("C", "B")}`)).toBe("CBA");
  });

  test("keeps every stated order, and a server first unless it depends on its client", () => {
    const edges = fc.array(fc.tuple(fc.nat(7), fc.nat(7)), { maxLength: 9 });
    const holds = (stated, channels, tasks) => {
      const must = (task) => stated.filter(([a, b]) => a === task && b < a).map(([, b]) => b);
      const servers = (task) => channels.filter(([a]) => a === task).map(([, b]) => b);
      const order = startOrder(tasks, must, servers, () => expect.unreachable());
      const needs = (from) => {
        const reached = new Set([from]);
        for (const task of reached) for (const next of [...must(task), ...servers(task)]) reached.add(next);
        return reached;
      };
      expect(order.toSorted()).toEqual(tasks.toSorted());
      for (const task of tasks) {
        const earlier = [...must(task), ...servers(task).filter((server) => !needs(server).has(task))];
        expect(earlier.filter((it) => order.indexOf(it) > order.indexOf(task))).toEqual([]);
      }
    };
    fc.assert(fc.property(edges, edges, fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6, 7], { minLength: 8 }), holds), {
      seed: 3,
      numRuns: 300,
    });
  });
});
