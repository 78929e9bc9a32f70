import { describe, expect, test } from "vitest";
import { build, check, createMemoryHost, listSolutions, runTests } from "../../src/index.js";
import { report } from "../../src/operations/report.js";

const whole = "use nk.base._ use EDL Einit use EDL kl.core.Core use EDL shop.Till execute { grant () }\n";
const shop = {
  "CMakeLists.txt": "project (shop)\nadd_subdirectory (einit)",
  "res/Till.edl": "task class shop.Till",
  "einit/init.yaml": "entities: [{ name: shop.Till }]",
  "einit/security.psl": whole,
};
const image = (target, init = "init.yaml", policy = "security.psl") =>
  `build_kos_qemu_image (${target} CONNECTIONS_CFG ${init} SECURITY_PSL ${policy})\n`;
const on = (files, options = {}) => ({ host: createMemoryHost(files), ...options });
const said = ({ diagnostics }) =>
  diagnostics.map(({ location, code, message }) => `${location.path} ${code}: ${message}`);
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const names = (files, options?) => listSolutions(["."], on(files, options)).solutions.map(({ name }) => name);
const output = (result, name) => result.outputs.find(({ path }) => path.endsWith(name))?.text;
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

const boards = {
  ...shop,
  "einit/CMakeLists.txt": `
    if (CPU STREQUAL arm)
      set (POLICY arm.psl)
    else ()
      set (POLICY x86.psl)
    endif ()
    if (VERBOSE)
      set (UNUSED 1)
    endif ()
    ${image("img", "init.yaml", "${POLICY}")}`,
  "einit/arm.psl": "use security._ task class Probe",
  "einit/x86.psl": "use security._",
};

describe("solutions are named", () => {
  test("after their target, with only the options that tell them apart", () => {
    expect(names(boards).sort()).toEqual(["img+CPU=arm", "img+CPU=other"]);
    expect(names(boards, { variables: { CPU: "arm" } })).toEqual(["img"]);
  });

  test("with their folder where targets meet", () => {
    const one = { ...shop, "einit/CMakeLists.txt": image("img") };
    expect(names({ ...under("a", one), ...under("b", one) })).toEqual(["a/einit:img", "b/einit:img"]);
  });

  test("once for images with the same files and values, and answer to each target", () => {
    const files = { ...shop, "einit/CMakeLists.txt": `${image("one")}set (UNUSED 1)\n${image("two")}` };
    expect(listSolutions(["."], on(files)).solutions).toEqual([
      { name: "one", aliases: ["two"], init: "einit/init.yaml", policy: "einit/security.psl", variables: {} },
    ]);
    expect(build(".", on(files, { solution: "two" })).ok).toBe(true);
  });

  test("so that each name picks its own", async () => {
    for (const { name, policy } of listSolutions(["."], on(boards)).solutions)
      expect(`einit/${(await report(".", on(boards, { solution: name }))).reports[0].policy}`).toBe(policy);
  });
});

describe("a command on one solution", () => {
  test.each([undefined, "img", "nope"])("lists the names when given %s", (solution) => {
    const { ok, diagnostics } = build(".", on(boards, { solution }));
    expect([ok, diagnostics.map(({ code }) => code)]).toEqual([false, ["ambiguous-solution"]]);
    expect(diagnostics[0].hint).toContain("`img+CPU=arm`");
  });

  test("is not stopped by a fault in another", () => {
    const files = { ...boards, "einit/x86.psl": "use security._ request {" };
    expect(said(build(".", on(files, { solution: "img+CPU=arm" })))).toEqual([]);
  });

  test("takes the image, and not its tests or a policy that no image uses", () => {
    const files = {
      ...shop,
      "einit/CMakeLists.txt": `${image("img", "init.yaml", "../real.psl")}add_kss_pal_qemu_tests (PSL_FILES t.psl)`,
      "real.psl": whole,
      "einit/t.psl": "use real._ request { grant () }",
    };
    expect(output(build(".", on(files)), "security.ts")).toContain("from real.psl");
  });

  test("says so when it is given a fragment", () => {
    expect(codes(build("einit/security.psl", on(boards)))).toEqual(["doubtful-policy"]);
  });

  test("builds one of several projects that have the same names", () => {
    const project = (endpoint) => ({
      ...shop,
      "einit/CMakeLists.txt": image("img"),
      "res/Till.edl": `task class shop.Till endpoints { ${endpoint} : shop.Api }`,
      "res/Api.idl": "package shop.Api interface { Get(); }",
    });
    const files = { ...under("a", project("first")), ...under("b", project("second")), "a/Broken.edl": "?" };
    const built = build(".", on(files, { solution: "b/einit:img" }));
    expect(output(built, "Till.edl.ts")).toContain("second");
  });

  test("says when it made no module", () => {
    expect(codes(build(".", on({ "A.edl": "entity A" })))).toEqual(["no-module"]);
  });

  test("leaves out the transport code that needs the SDK, with all that imports it", () => {
    const files = {
      ...shop,
      "res/Till.edl": "task class shop.Till endpoints { pay : shop.Pay }",
      "res/Pay.idl": "package shop.Pay import kl.core.Types interface { Charge(out Boolean done); }",
      "res/Own.idl": "package shop.Own interface { Get(); }",
    };
    const built = build(".", on(files, { allow: ["opaque-names"] }));
    expect(said(built)).toEqual([expect.stringContaining("for `shop.Pay` and `shop.Till`")]);
    expect(built.outputs.map(({ path }) => path.slice("generated/".length))).toEqual([
      "Own.idl.ts",
      "security.ts",
      "audit.ts",
      "einit.ts",
    ]);
  });
});

describe("values", () => {
  const files = {
    ...shop,
    "CMakeLists.txt": "project (shop)\nset (PORT 4000)\nadd_subdirectory (einit)",
    "einit/init.yaml": undefined,
    "einit/init.yaml.in": "# for @NOTE@\nentities: [{ name: shop.Till, path: @FILE@, args: [@PORT@] }]",
    "einit/CMakeLists.txt": `set (FILE Hw)\n${image("hw", "init.yaml.in")}set (FILE Qemu)\n${image("qemu", "init.yaml.in")}`,
  };
  delete files["einit/init.yaml"];

  test("are those at each image's command", () => {
    expect(listSolutions(["."], on(files)).solutions.map(({ variables }) => variables)).toEqual([
      { FILE: "Hw", PORT: "4000" },
      { FILE: "Qemu", PORT: "4000" },
    ]);
    expect(output(build(".", on(files, { solution: "qemu" })), "einit.ts")).toContain('"Qemu"');
  });

  test("give way to a flag, which may leave one solution", () => {
    expect(output(build(".", on(files, { variables: { FILE: "Mine" } })), "einit.ts")).toContain('"Mine"');
  });

  test("that cannot be known stay unset, and the hint says where they come from", () => {
    const cmake = `execute_process (COMMAND x OUTPUT_VARIABLE FILE)\n${image("hw", "init.yaml.in")}`;
    const [only, ...rest] = check(["."], on({ ...files, "einit/CMakeLists.txt": cmake })).diagnostics;
    expect([only.code, rest]).toEqual(["unset-variable", []]);
    expect(only.hint).toContain("einit/CMakeLists.txt:1");
  });
});

describe("descriptions", () => {
  test("that CMake names win over their namesakes, and `-I` over those", () => {
    const files = {
      ...shop,
      "CMakeLists.txt":
        "project (shop)\nnk_build_edl_files (e NK_MODULE shop EDL res/Till.edl)\nadd_subdirectory (einit)",
      "einit/CMakeLists.txt": image("img"),
      "einit/Till.edl": "task class shop.Till endpoints { stale : shop.Api }",
      "mine/shop/Till.edl": "task class shop.Till endpoints { mine : shop.Api }",
      "res/Till.edl": "task class shop.Till endpoints { real : shop.Api }",
      "res/Api.idl": "package shop.Api interface { Get(); }",
    };
    expect(output(build(".", on(files)), "Till.edl.ts")).toContain("real");
    expect(output(build(".", on(files, { includeDirs: ["mine"] })), "Till.edl.ts")).toContain("mine");
  });

  test("that CMake generates are known, and have no endpoints", () => {
    const files = (rule) => ({
      ...shop,
      "einit/CMakeLists.txt": `generate_edl_file (Door PREFIX shop)\n${image("img")}`,
      "einit/security.psl": `${whole} use EDL shop.Door ${rule}`,
    });
    expect(said(check(["."], on(files(""), { strict: true })))).toEqual([]);
    expect(codes(check(["."], on(files("request dst=shop.Door endpoint=e { grant () }"))))).toEqual([
      "selector-mismatch",
    ]);
  });

  test.each(["einit/init.yaml", "einit/security.psl", "einit"])("are found when %s is named", (path) => {
    const stated = { ...shop, "einit/CMakeLists.txt": image("img") };
    expect([said(check([path], on(stated))), said(build(path, on(stated)))]).toEqual([[], []]);
  });

  test("are found in the repository of a named file, with no CMake", () => {
    const plain = { ...shop };
    delete plain["CMakeLists.txt"];
    expect(said(build("einit/init.yaml", on({ ...plain, ".git/HEAD": "" })))).toEqual([]);
    expect(codes(build("einit/init.yaml", on(plain)))).toEqual(["description-not-found"]);
  });
});

describe("a fault is reported once", () => {
  test("with the option under which it occurs", () => {
    const files = { ...boards, "einit/security.psl": `${whole} security src=Probe { grant () }` };
    expect(said(check(["."], on(files)))).toEqual([
      "einit/security.psl unknown-class: unknown process class `Probe` (with any other `CPU`)",
    ]);
  });

  test("with none if it always occurs", () => {
    const files = { ...boards, "einit/security.psl": `${whole} security src=Nobody { grant () }` };
    expect(said(check(["."], on(files)))).toEqual(["einit/security.psl unknown-class: unknown process class `Nobody`"]);
  });

  test("in each branch of a template, nested ones too", () => {
    const policy = `use nk.base._
      {% if BOARD == "big" %}{% if DEBUG %} request src=A { grant () } {% endif %}
      {% elif BOARD == "small" %} request src=B { grant () } {% endif %}`;
    expect(said(check(["."], on({ "p.psl": policy })))).toEqual([
      "p.psl unknown-class: unknown process class `A` (with `BOARD=big`, `DEBUG=ON`)",
      "p.psl unknown-class: unknown process class `B` (with `BOARD=small`)",
    ]);
    expect(said(check(["."], on({ "p.psl": policy }, { variables: { BOARD: "tiny" } })))).toEqual([]);
  });

  test("but not in a branch whose text would hold a made-up value", () => {
    expect(said(check(["."], on({ "p.psl": "{% if CLASS %} use EDL {{ CLASS }} {% endif %}" })))).toEqual([
      "p.psl unset-variable: `CLASS` has no value",
    ]);
  });

  test("in every single branch, even where the combinations are too many", () => {
    const flags = Array.from({ length: 12 }, (_, at) => `{% if F${at} %} request src=C${at} { grant () } {% endif %}`);
    const found = codes(check(["."], on({ "p.psl": `use nk.base._ ${flags.join("\n")}` })));
    expect(found.sort()).toEqual(["too-many-solutions", ...flags.map(() => "unknown-class")]);
  });
});

describe("tests", () => {
  const suite = 'assert "s" { sequence "t" { execute dst=shop.Till } }';

  test("run under each set of values that changes the policy, and only once for the others", async () => {
    const policy = `${whole} {% if LOCKED %} execute { deny () } {% endif %} ${suite}`;
    const cmake = image("a") + image("b", "other.yaml");
    const files = {
      ...shop,
      "einit/security.psl": policy,
      "einit/other.yaml": shop["einit/init.yaml"],
      "einit/CMakeLists.txt": cmake,
    };
    const { tests } = await runTests(["."], on(files));
    expect(tests.map(({ solution, failure }) => [solution, failure?.actual])).toEqual([
      ["a+LOCKED=", undefined],
      ["a+LOCKED=ON", "deny"],
    ]);
  });

  test("of a named policy run with the values that were given, and say which were not", async () => {
    const files = {
      "Till.edl": shop["res/Till.edl"],
      "p.psl": `${whole} {% if LOCKED %} execute { deny () } {% endif %} ${suite}`,
    };
    const [named, found] = [await runTests(["p.psl"], on(files)), await runTests(["."], on(files))];
    expect([named.tests.length, codes(named), found.tests.length, codes(found)]).toEqual([1, ["unset-option"], 2, []]);
  });

  test("of a named fragment run within the policy that includes it", async () => {
    const files = {
      ".git/HEAD": "",
      "Till.edl": shop["res/Till.edl"],
      "main.psl": `${whole} use cases._`,
      "sub/cases.psl": suite,
    };
    const { ok, tests } = await runTests(["sub/cases.psl"], on(files));
    expect([ok, tests.map(({ policy }) => policy)]).toEqual([true, ["main.psl"]]);
  });
});

describe("with no CMake file", () => {
  const plain = { "Till.edl": shop["res/Till.edl"], "init.yaml": shop["einit/init.yaml"] };

  test("no policy stands in for an ignored one", () => {
    const files = { ...plain, ".gitignore": "security.psl", "security.psl": whole, "debug.psl": whole };
    expect(build(".", on(files)).ok).toBe(false);
    expect(codes(check(["."], on(files)))).toEqual(["doubtful-policy"]);
  });

  test("a policy that another includes is taken with a warning, unless the other holds its tests", () => {
    const files = { ...plain, "security.psl": whole };
    expect(codes(build(".", on({ ...files, "arm.psl": "use security._" })))).toEqual(["doubtful-policy"]);
    expect(codes(build(".", on({ ...files, "t.psl": "use security._ assert { sequence { } }" })))).toEqual([]);
  });

  test("a Ginger variable with no value is undefined in a build, which says so", () => {
    const files = { ...plain, "security.psl": `${whole} {% if OPEN %} request { grant () } {% endif %}` };
    const [usual, open] = [build(".", on(files)), build(".", on(files, { solution: "init+OPEN=ON" }))];
    expect([codes(usual), codes(open)]).toEqual([["unset-option"], []]);
    expect(output(usual, "security.ts")).toBe(
      output(build(".", on(files, { variables: { OPEN: "" } })), "security.ts"),
    );
    expect(output(open, "security.ts")).not.toBe(output(usual, "security.ts"));
  });
});

describe("a file that nothing includes", () => {
  const stated = { ...shop, "einit/CMakeLists.txt": image("img") };

  test.each([
    "request src=shop.Till dst=kl.core.Core { grant () }",
    "use nk.base._ use EDL shop.Gone execute dst=shop.Gone { grant () }",
    "use nk.base._ use EDL shop.Till security src=shop.Till { grant () }",
  ])("gets one warning if it is a fragment: %s", (text) => {
    const files = { ...stated, "einit/later.psl": text };
    expect([codes(check(["."], on(files))), names(files)]).toEqual([["unused-fragment"], ["img"]]);
  });

  test("is checked if it is a whole policy, or is named", () => {
    expect(codes(check(["."], on({ ...stated, "debug.psl": `${whole} request src=X { grant () }` })))).toEqual([
      "unknown-class",
    ]);
    expect(check(["later.psl"], on({ ...stated, "later.psl": "request src=X { grant () }" })).ok).toBe(false);
  });
});

test("an image whose file is missing costs a warning, and the descriptions are still checked", async () => {
  const files = { ...shop, "einit/CMakeLists.txt": image("img", "init.yaml", "gone.psl"), "Bad.edl": "entity" };
  expect(codes(check(["."], on(files))).sort()).toEqual(["image-file-missing", "syntax"]);
  expect((await report(".", on({ ...shop, "einit/CMakeLists.txt": files["einit/CMakeLists.txt"] }))).ok).toBe(false);
});
