import { describe, expect, test } from "vitest";
import { diagnose, type Files, hintsOf, lab } from "../support/compile.js";

const call = "src=lab.Client dst=lab.Server endpoint=front";
const door = (transitions = '"a" : ["b"], "b" : ["a"]') =>
  `policy object door : Flow { type State = "a" | "b" config = {states : ["a", "b"], initial : "a", transitions : {${transitions}}} }`;
const ports = "policy object ports : HashSet { type Entry = UInt32 config = {set_size : 4, pool_size : 8} }";

/** The given lines count from 2. */
function files(lines: string[]): Files {
  const head = "use lab.classes._ use nk.regex._ use nk.flow._ use nk.hashmap._ use nk.mic._";
  return { ...lab, "security.psl": [head, ...lines].join("\n") };
}

function found(...lines: string[]) {
  return diagnose(files([...lines, "response { grant () } error { grant () }"]), {
    allow: ["opaque-names", "unset-variable"],
  }).map((it) => it.replace(/^security.psl:(\d+):\d+/, "$1"));
}

const put = (body: string) => `request ${call} method=Put { ${body} }`;

describe("constant-condition", () => {
  test.each([
    ["assert (message.slot >= 0)", "this condition is always true, so the rule never denies"],
    ["deny (message.slot < 0)", "this condition is never true, so the rule never denies"],
    ["assert (message.slot > 5 && message.slot < 3)", "this condition is never true, so the rule never grants"],
    ["deny (message.slot != 1 || message.slot != 2)", "this condition is always true, so the rule never grants"],
    [
      "assert (message.delta > 0 && (message.slot != 1 || message.slot != 2))",
      "a part of this condition is always true",
    ],
    [
      "assert (message.delta > 0 || (message.slot == 1 && message.slot == 2))",
      "a part of this condition is never true",
    ],
  ])("%s", (body, message) => expect(found(put(body))).toEqual([`2 constant-condition: ${message}`]));

  test("patterns that no text meets together", () => {
    const match = (pattern: string) => `re.match {text : message.name, pattern : "${pattern}"}`;
    const find = (b: string) => found(`request ${call} method=Find { assert (${match("a.*")} && ${match(b)}) }`);
    expect([find("b.*"), find(".*b")]).toEqual([[expect.stringContaining("never true")], []]);
  });

  test("a range from 0, a literal, and a test of a union's member are left alone", () => {
    expect(found(put("assert (message.slot >= 0 && message.slot < 9) assert (1 < 2)"))).toEqual([]);
    expect(found(`request ${call} method=Batch { assert (message.key.index >= 0) }`)).toEqual([]);
  });

  test("one that fails for a process with no table does deny", () => {
    const value = 'm.get {sid : src_sid, key : "k"}';
    const policy = [
      'use nk.staticmap._ policy object m : StaticMap { type Value = UInt32 config = {keys : {"k" : 0}, pool_size : 2} }',
      `request ${call} method=Find { m.init {sid : src_sid} }`,
      put(`assert (${value} != 1 || ${value} != 2)`),
    ];
    expect(found(...policy)).toEqual(["4 constant-condition: a part of this condition is always true"]);
  });

  describe("with values that differ by image", () => {
    const images = (rule: string, ...values: string[]) =>
      diagnose({
        ...lab,
        "security.psl.in": `use lab.classes._ use nk.regex._ response { grant () } error { grant () }\n${put(rule)}`,
        "CMakeLists.txt": values
          .map((it, at) => `set(X ${it})\nbuild_kos_qemu_image(image${at} SECURITY_PSL security.psl.in)\n`)
          .join(""),
      }).filter((it) => /constant-condition|unreachable-rule/.test(it));

    test("a bound or an arm that one image needs is left alone", () => {
      const bound = "assert (message.slot >= @X@)";
      expect([images(bound, "0", "3"), images(bound, "0", "0x0").length]).toEqual([[], 1]);
      const choice = 'choice (re.select {text : "@X@"}) { "a" : grant () "b" : deny () }';
      expect([images(choice, "a", "b"), images(choice, "a", "c").length]).toEqual([[], 1]);
    });

    test("each image is told what holds in it", () => {
      const [always, never] = [/always true.*image0/, /never true.*image1/].map((it) => expect.stringMatching(it));
      const told = images("assert (message.slot > @X@)", '"5 || message.slot < 7"', '"7 && message.slot < 5"');
      expect(told).toEqual(expect.arrayContaining([always, never]));
    });
  });

  test("a fault with a warning of its own gets no second one", () => {
    expect(found(put("assert (message.slot == -1)"))).toEqual([expect.stringContaining("constant-comparison")]);
    expect(found(put("deny () assert (message.slot >= 0)"))).toEqual([expect.stringContaining("unreachable-rule")]);
    expect(found(door(), put('door.enter {sid : dst_sid, state : "b"}'))).toEqual([
      expect.stringContaining("never-initialized"),
    ]);
  });

  test("a set that is filled for the other party", () => {
    const policy = (side: string) => [
      ports,
      "execute { ports.init {sid : dst_sid} }",
      "security src=lab.Server method=Set { ports.add {sid : src_sid, entry : message.value} }",
      put(`deny (ports.contains {sid : ${side}, entry : message.slot})`),
    ];
    expect(found(...policy("dst_sid"))).toEqual([]);
    expect(found(...policy("src_sid"))).toEqual([
      expect.stringMatching(/^5 constant-condition: .* never true: .*lab.Client/),
    ]);
  });
});

describe("never-grants", () => {
  const machine = (start: string, side: string) => [
    door(),
    `execute ${start} { door.init {sid : dst_sid} }`,
    `request ${call} method=Find { door.enter {sid : dst_sid, state : "b"} }`,
    put(`door.allow {sid : ${side}, states : ["b"]}`),
  ];

  test.each(["dst=lab.Server", ""])("`src_sid` for `dst_sid`, after `execute %s`", (start) => {
    expect(found(...machine(start, "dst_sid"))).toEqual([]);
    expect(found(...machine(start, "src_sid"))).toEqual([
      "5 never-grants: this rule can never grant: no rule gives `lab.Client` the state in `door` for that",
    ]);
    expect(hintsOf(files(machine(start, "src_sid")))).toContainEqual(["never-grants", "did you mean `dst_sid`?"]);
  });

  test("a state that only one branch of a template gives", () => {
    const debug = `request ${call} method=Read { door.enter {sid : src_sid, state : "b"} }`;
    const policy = machine("", "src_sid");
    const starved = (rule: string) =>
      found(...policy, `{% if DEBUG %} ${rule} {% endif %}`).filter((it) => it.includes("never-grants"));
    expect(starved(debug)).toEqual([]);
    expect(starved(debug.replace("src_sid", "dst_sid"))).toHaveLength(1);
  });

  test("the rules that it starves get no warning", () => {
    const policy = machine("dst=lab.Server", "dst_sid").map((it) => it.replace("enter {sid : dst", "enter {sid : src"));
    expect(found(...policy)).toEqual([expect.stringMatching(/^4 never-grants/)]);
  });

  test("a handle may be any process, and missing rules may do anything", () => {
    const byHandle = `request ${call} method=Read { door.init {sid : message.file.handle} door.enter {sid : message.file.handle, state : "b"} }`;
    expect(found(...machine("dst=lab.Server", "src_sid"), byHandle)).toEqual([]);
    expect(found(...machine("dst=lab.Server", "src_sid"), "use kl.VfsNet._")).toEqual([]);
  });

  test("a level that is too low for good", () => {
    const start = (name: string, level: string) =>
      `execute dst=lab.${name} { mic.execute {target : dst_sid, image : (), level : "${level}", levelR : ()} }`;
    const policy = (level: string) => [
      'policy object mic : Mic { config = ["low", "high"] }',
      start("Server", "high") + start("Client", level),
      put("mic.invoke {source : src_sid, target : dst_sid}"),
    ];
    expect([found(...policy("high")), found(...policy("low"))]).toEqual([
      [],
      [expect.stringMatching(/^4 never-grants/)],
    ]);
  });

  test("rules that contradict each other, in one binding or in two", () => {
    const message = /^3 never-grants: .* contradicts the rule at security.psl:2:/;
    expect(found(put("assert (message.slot > 5)"), put("assert (message.slot < 3)"))).toEqual([
      expect.stringMatching(message),
    ]);
    expect(found(put("assert (message.slot > 5)"), put("assert (message.slot < 7)"))).toEqual([]);
    const twice = [
      `${door()} execute { door.init {sid : dst_sid} }`,
      "execute dst=lab.Server { door.init {sid : dst_sid} }",
    ];
    const enter = put('door.enter {sid : dst_sid, state : "b"}');
    expect(found(...twice, enter)).toEqual([expect.stringMatching(message)]);
  });

  test("a narrower binding may change the state in between", () => {
    const enter = (state: string) => `door.enter {sid : dst_sid, state : "${state}"}`;
    const start = `${door()} execute { door.init {sid : dst_sid} }`;
    const broad = `request ${call} { ${enter("b")} }`;
    expect(found(start, broad, broad)).toEqual([expect.stringMatching(/^4 never-grants/)]);
    expect(found(start, broad, put(enter("a")), broad)).toEqual([]);
  });

  test("a state with no way into it, and an arm that is shadowed", () => {
    const enters = ["b", "a"].map(
      (it, at) => `request ${call} method=${at ? "Put" : "Find"} { door.enter {sid : dst_sid, state : "${it}"} }`,
    );
    expect(found(`${door('"a" : ["b"]')} execute { door.init {sid : dst_sid} }`, ...enters)).toEqual([
      "4 never-grants: this rule can never grant: its object allows that in no state",
    ]);
    const choice = `request ${call} method=Find { choice (re.select {text : message.name}) { "a.*" : grant () "ab" : deny () } }`;
    expect(found(choice)).toEqual([expect.stringMatching(/^2 unreachable-rule: this arm is never taken: no text/)]);
  });
});

describe("error-denied", () => {
  const errors = (...lines: string[]) =>
    diagnose(files(lines), { allow: ["opaque-names"] }).map((it) => it.replace(/^\S+ /, ""));
  const open = `request ${call} { grant () } response { grant () }`;

  test("only for a method that has `error` parameters and can be called", () => {
    expect(errors(open)).toEqual(["error-denied: the error of `front.Put` is always denied"]);
    expect(errors(open, "error src=lab.Server dst=lab.Guest { grant () }")).toHaveLength(1);
    expect(errors(open, "error src=lab.Server endpoint=front method=Put { grant () }")).toEqual([]);
    expect(errors(open, put("deny ()"))).toEqual([]);
    expect(errors(`request ${call} method=Find { grant () } response { grant () }`)).toEqual([]);
  });

  test("not where the response is denied too, or the SDK's rules are missing", () => {
    expect(errors(`request ${call} { grant () }`)).toEqual([expect.stringContaining("response-denied")]);
    expect(errors(open, "use kl.VfsNet._")).toEqual([]);
    expect(errors(open, "use kl.VfsNet._ error { deny () }")).toHaveLength(1);
  });
});

test.each([
  ["endpoint=cm.CM method=Conect", "Connect"],
  ["endpoint=cm.CM method=connect", "Connect"],
  ["interface=kl.core.Task method=GetNmae", "GetName"],
  ["endpoint=handle.Handel", "handle.Handle"],
  ["endpoint=cm.CM method=Connect", undefined],
  ["endpoint=task.Task method=SetName", undefined],
  ["endpoint=task.Task method=GetTid", undefined],
  ["endpoint=notice.Notice method=GetEvents", undefined],
  ["endpoint=log.Log method=Handoff", undefined],
])("the kernel's names: %s", (selectors, meant) => {
  const hints = hintsOf(files([`request dst=kl.core.Core { match ${selectors} { deny () } }`]));
  expect(hints).toEqual(meant ? [["misspelt-kernel-name", `did you mean \`${meant}\`?`]] : []);
});

describe("a comment that allows a warning", () => {
  const always = put("assert (message.slot >= 0)");

  test.each([
    "// nk-ts: allow constant-condition",
    "  /* nk-ts: allow never-grants, constant-condition */",
    "// nk-ts: allow constant-condition -- kept for the auditors\n// Any slot will do.",
    "/*\n * nk-ts: allow constant-condition\n */",
  ])("%s", (comment) => {
    const lines = found(comment, always, always.replace("front", "left.store"));
    expect(lines).toEqual([expect.stringMatching(`^${comment.split("\n").length + 3} constant-condition`)]);
  });

  test.each(["*/", " * why */", " **/"])("code after `%s` is the line that it holds for", (end) => {
    const lines = found(
      "/* nk-ts: allow constant-condition",
      `${end} ${always}`,
      always.replace("front", "left.store"),
    );
    expect(lines).toEqual([expect.stringMatching(/^4 constant-condition/)]);
  });

  test("it holds for its own code and the next line, and never for an error", () => {
    expect(found("// nk-ts: allow never-grants", always)).toHaveLength(1);
    expect(found("// nk-ts: allow constant-condition", "", always)).toHaveLength(1);
    expect(found("// nk-ts: allow unknown-class", "execute dst=Nobody { grant () }")).toEqual([
      "2 unknown-warning: `unknown-class` is not the code of a warning",
      expect.stringMatching(/^3 unknown-class/),
    ]);
    expect(found("// nk-ts: allow")).toEqual(["2 unknown-warning: this comment names no warning to allow"]);
  });

  test.each([
    ["A.idl", "package A"],
    ["A.cdl", "component A"],
    ["A.edl", "task class A"],
    ["security.cfg", "entity a;"],
    ["init.yaml", "entities: []"],
  ])("in %s", (path, text) => {
    const comment = (code: string) => `${path.endsWith("yaml") ? "#" : "//"} nk-ts: allow ${code}\n`;
    const unknown = (head: string) => diagnose({ [path]: head + text }).filter((it) => it.includes("unknown-warning"));
    expect(unknown(comment("nothing"))).toEqual([expect.stringContaining(`${path}:1:`)]);
    expect(unknown(comment("opaque-names"))).toEqual([]);
  });

  test("above a task of an init description", () => {
    const init = (comment: string) => `entities:\n${comment}  - name: lab.Server\n`;
    const starts = (comment: string) =>
      diagnose({ ...files(["execute src=kl.core.Core { grant () }"]), "init.yaml": init(comment) });
    expect(starts("")).toEqual([expect.stringContaining("start-denied")]);
    expect(starts("  # nk-ts: allow start-denied\n")).toEqual([]);
  });
});
