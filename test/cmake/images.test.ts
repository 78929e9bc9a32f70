import { symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { placeOf } from "../../src/diagnostics/span.js";
import type { Image } from "../../src/solution/cmake/facts.js";
import { nodeHost } from "../../src/source/node-host.js";
import { evaluate, read, scripts, variables } from "../support/cmake.js";
import type { Files } from "../support/compile.js";
import { effort } from "../support/effort.js";
import { scratch } from "../support/scratch.js";

const image = "build_kos_qemu_image (i CONNECTIONS_CFG init.yaml.in SECURITY_PSL security.psl)";
const times = (count: number, make: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => make(i)).join("\n");
const nameOf = ({ target, assumptions }: Image) =>
  [target, ...assumptions.map((it) => `${it.name}=${it.value}`)].join(" ");

function project(script: string, files: Files = {}) {
  return { "CMakeLists.txt": `${script}\n${image}`, "init.yaml.in": "@V@", "security.psl": "", ...files };
}

/** Each image with its value of one key; for an unknown one, the place where it arose. */
function values(files: Files, defines = {}, key = "V") {
  const { images, warnings } = read(files, defines);
  expect(warnings).toEqual([]);
  return images.map((it) => {
    const value = it.valueOf(key);
    return `${nameOf(it)}: ${typeof value === "object" ? placeOf(value.unknownAt) : value}`;
  });
}

const either = (condition: string) => `if (${condition})\nset (V y)\nelse ()\nset (V n)\nendif ()`;

describe("options", () => {
  test.each([
    [either("X"), ["i X=OFF: n", "i X=ON: y"]],
    [either("${X}"), ["i X=OFF: n", "i X=ON: y"]],
    [either("DEFINED X"), ["i X=: n", "i X=ON: y"]],
    [`option (X "" ON)\n${either("X")}`, ["i X=ON: y", "i X=OFF: n"]],
    ['option (V "")', ["i V=OFF: OFF", "i V=ON: ON"]],
    [either('X STREQUAL "p"'), ["i X=p: y", "i X=undefined: n"]],
    [either('"_${X}" STREQUAL _p'), ["i X=p: y", "i X=undefined: n"]],
    [either('"${X}" MATCHES "^(arm|aarch64)$"'), ["i X=arm: y", "i X=aarch64: y", "i X=undefined: n"]],
    [either("X GREATER 4"), ["i X=3: n", "i X=4: n", "i X=5: y"]],
    [`set (L p q)\n${either("X IN_LIST L")}`, ["i X=p: y", "i X=q: y", "i X=undefined: n"]],
    [`string (TOLOWER \${X} x)\n${either("x STREQUAL p")}`, ["i X=p: y", "i X=undefined: n"]],
    [either("X AND Z"), ["i X=OFF: n", "i X=ON Z=OFF: n", "i X=ON Z=ON: y"]],
    ['set (V p CACHE STRING "")\nset_property (CACHE V PROPERTY STRINGS p q)', ["i V=p: p", "i V=q: q"]],
    ['set (V 80 CACHE STRING "")', ["i: 80"]],
    ["if (NOT V)\nset (V 80)\nendif ()", ["i: 80"]],
    [`if (NOT DEFINED X)\nset (X OFF)\nendif ()\n${either("X")}`, ["i X=OFF: n", "i X=ON: y"]],
    [`if (NOT X)\nset (X p)\nendif ()\n${either("X STREQUAL q")}`, ["i X=p: n", "i X=q: y"]],
    ["if (NOT SEEN)\nset (SEEN TRUE)\nset (V 1)\nendif ()", ["i: 1"]],
    ['set (V "${V}x")', ["i: x"]],
    ["if (X)\nset (V y)\nendif ()", ["i X=OFF: ", "i X=ON: y"]],
    ['if (NOT X)\nmessage (FATAL_ERROR "")\nendif ()\nset (V ${X})', ["i X=ON: CMakeLists.txt:1:1"]],
    ['cmake_dependent_option (V "" ON "X" OFF)', ["i X=OFF: OFF", "i X=ON V=ON: ON", "i X=ON V=OFF: OFF"]],
    ['set (V "$<IF:$<BOOL:${X}>,y,n>")', ["i X=OFF: n", "i X=ON: y"]],
    ["set (V_p 1)\nset (V_q 2)\nset (V ${V_${X}})", ["i X=p: 1", "i X=q: 2"]],
    [`if (X)\nendif ()\n${either("${X} STREQUAL p")}`, ["i X=p: y", "i X=undefined: n"]],
    [either("WIN32"), ["i: n"]],
    ["", ["i: undefined"]],
    ["\nset (V ${PORT})", ["i: CMakeLists.txt:2:1"]],
    [`find_package (z)\n${either("z_FOUND")}`, ["i: CMakeLists.txt:2:1"]],
    ["set (V ${CMAKE_BINARY_DIR}/x)", ["i: CMakeLists.txt:2:1"]],
  ])("%s", (script, expected) => {
    expect(values(project(script))).toEqual(expected);
  });

  test("are fixed by -D, which a plain `set` hides", () => {
    expect(values(project(`option (X "")\n${either("X")}`), { X: "1" })).toEqual(["i: y"]);
    expect(values(project("set (V 1)"), { V: "2" })).toEqual(["i: 1"]);
  });

  test("take the values that a template compares them with", () => {
    const files = project("", { "init.yaml.in": '{% if "@V@" == "big" %}' });
    expect(values(files)).toEqual(["i V=big: big", "i V=undefined: undefined"]);
  });

  test("take the folders and files that they may name", () => {
    const parts = {
      "p/CMakeLists.txt": "set (V 1 PARENT_SCOPE)",
      "q/CMakeLists.txt": "set (V 2 PARENT_SCOPE)",
      "lib/CMakeLists.txt": "",
    };
    expect(values(project("add_subdirectory (lib)\nadd_subdirectory (${X})", parts))).toEqual(["i X=p: 1", "i X=q: 2"]);
    const boards = { "on/p.cmake": "set (V 1)", "on/q.cmake": "set (V 2)" };
    expect(values(project("include (on/${X}.cmake)", boards))).toEqual(["i X=p: 1", "i X=q: 2"]);
    const { images } = read({
      "CMakeLists.txt": "build_kos_hw_image (i SECURITY_PSL ${X}.psl)",
      "p.psl": "",
      "q.psl": "",
    });
    expect(images.map((it) => `${nameOf(it)} ${it.policies}`)).toEqual(["i X=p p.psl", "i X=q q.psl"]);
  });

  test("that change no image are never chosen", () => {
    const noise = times(300, (i) => `option (O${i} "")\nif (O${i})\nset (FLAGS "\${FLAGS} -f${i}")\nendif ()`);
    expect(values(project(`${noise}\n${either("O7")}`))).toEqual(["i O7=OFF: n", "i O7=ON: y"]);
  });

  test("of one image do not multiply another's", () => {
    const script = times(40, (i) => `if (O${i})\n${image.replace("(i", `(i${i}`)}\nendif ()`);
    const { images, unexplored } = read({ ...project(""), "CMakeLists.txt": script });
    expect([images.length, nameOf(images[39]!), unexplored]).toEqual([40, "i39 O39=ON", []]);
  });

  test("past the limit are named", () => {
    const { images, unexplored } = read(project(times(12, (i) => `if (O${i})\nstring (APPEND V ${i})\nendif ()`)));
    expect(images.length).toBeGreaterThan(100);
    expect(unexplored).not.toEqual([]);
  });

  test("give, for every choice, what fixing them gives", () => {
    const options = ["P", "Q", "R"];
    const template = variables.map((it) => `@${it}@`).join(" ");
    const agrees = (script: string) => {
      const { images } = read(project(script, { "init.yaml.in": template }));
      for (let bits = 0; bits < 8; bits++) {
        const defines = Object.fromEntries(options.map((name, i) => [name, (bits >> i) & 1 ? "ON" : "OFF"]));
        const fitting = images.filter((it) => it.assumptions.every(({ name, value }) => defines[name] === value));
        const expected = evaluate(script, defines);
        expect(fitting.map((it) => variables.map((name) => it.valueOf(name) ?? ""))).toEqual([
          variables.map((name) => expected[name] ?? ""),
        ]);
      }
    };
    // The words that a script may test are no options.
    const closed = scripts(options).map((it) => `${["x", "y", "Xy"].map((word) => `unset (${word})\n`).join("")}${it}`);
    fc.assert(fc.property(closed, agrees), { seed: 1, numRuns: 60 * effort });
  });
});

describe("an image", () => {
  test("has the variables as they stand at its line, through modules and functions", () => {
    const files = project(
      "list (APPEND CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR}/m)\ninclude (Make)\ninclude (Make)\nmake (j)\nset (V 3)",
      {
        "m/Make.cmake": `include_guard ()\nstring (APPEND V 1)\nfunction (make name)\n${image.replace("(i", "(${name}")}\nendfunction ()`,
      },
    );
    expect(values(files)).toEqual(["j: 1", "i: 3"]);
  });

  test("does not see a sibling folder's variables", () => {
    expect(values(project("add_subdirectory (p)", { "p/CMakeLists.txt": "set (V 1)" }))).toEqual(["i: undefined"]);
  });

  test("is traced through configure_file, with the values of that line", () => {
    const script = `set (V 1)\nconfigure_file (src/a.psl.in out.psl)\nset (V 2)
      build_kos_hw_image (i SECURITY_PSL \${CMAKE_CURRENT_BINARY_DIR}/out.psl)`;
    const files = { "CMakeLists.txt": script, "src/a.psl.in": "@V@" };
    expect([read(files).images[0]!.policies, values(files)]).toEqual([["src/a.psl.in"], ["i: 1"]]);
  });

  test("has no value for a name that its two files take differently", () => {
    const script = "set (V 1)\nconfigure_file (a.psl.in ${CMAKE_SOURCE_DIR}/security.psl)\nset (V 2)";
    expect(values(project(script, { "a.psl.in": "@V@" }))).toEqual(["i: CMakeLists.txt:4:1"]);
  });

  test("is made in spite of a stand-in for the SDK's command", () => {
    expect(values(project("function (build_kos_qemu_image)\nendfunction ()\nset (V 1)"))).toEqual(["i: 1"]);
  });

  test("knows each class that is made of one template", () => {
    const files = project("foreach (N A B)\nconfigure_file (T.edl.in ${N}.edl)\nendforeach ()", {
      "T.edl.in": "task class app.@N@",
    });
    expect(read(files).images[0]!.generatedClasses.map(({ name }) => name)).toEqual(["app.A", "app.B"]);
  });

  test("has no value for an expression that never ends", () => {
    const own = "$<GENEX_EVAL:$<TARGET_PROPERTY:t,P>>";
    const script = `add_executable (t)\nset_target_properties (t PROPERTIES P ${own}${own})\nset (V ${own})`;
    expect(values(project(script))).toEqual(["i: CMakeLists.txt:4:1"]);
  });

  test("depends on the options of a policy that it includes", () => {
    const files = project(either("X"), { "init.yaml.in": "", "security.psl": "use part._", "part.psl.in": "@V@" });
    expect(values(files)).toEqual(["i X=OFF: n", "i X=ON: y"]);
  });

  test("answers the macros and expressions of target properties", () => {
    const script = `nk_build_edl_files (e NK_MODULE app EDL T.edl)\nadd_executable (Exe m.c)\nadd_dependencies (Exe e)
      set_target_properties (Exe PROPERTIES EXTRA_ARGS "    - -v" EXTRA_ENV "    K: v")`;
    const [{ valueOf }] = read(project(script, { "T.edl": "task class app.T" })).images;
    const keys = ["INIT_Exe_ENTITY_ARGS", "INIT_app_T_ENTITY_ENV+", "INIT_Exe_ENTITY_CONNECTIONS"];
    expect([...keys, "$<TARGET_PROPERTY:Exe,EXTRA_ARGS>", "$<TARGET_FILE_NAME:Exe>"].map(valueOf)).toEqual([
      "  args:\n    - -v",
      "    K: v",
      undefined,
      "    - -v",
      "Exe",
    ]);
  });

  test("has Ginger's definitions, but for those that are not known", () => {
    const script = 'build_kos_hw_image (i GINGER_ENABLE TRUE GINGER_DEFINITIONS "a=b=c FLAG d=${X}" IMAGE_FILES f)';
    expect([...read({ "CMakeLists.txt": script }).images[0]!.gingerDefinitions]).toEqual([
      ["a", "b=c"],
      ["FLAG", true],
    ]);
  });

  test("is made of each file of tests", () => {
    const { images } = read({ "CMakeLists.txt": "add_kss_pal_qemu_tests (PSL_FILES a.psl b.psl DEPENDS x)" });
    expect(images.map((it) => `${it.kind} ${it.target} ${it.policies}`)).toEqual([
      "tests kos-qemu-image-PalTest0 a.psl",
      "tests kos-qemu-image-PalTest1 b.psl",
    ]);
  });

  test("knows the classes that commands make", () => {
    const script = `generate_edl_file (A PREFIX p.q)\ngenerate_edl_file (B)\nnk_build_edl_files (b NK_MODULE m EDL \${EDL_FILE})
      generate_edl_file (C EDL_COMPONENTS "env: kl.Env")\ncreate_execution_manager_entity (ENTITY E)
      create_package_manager_entity (ENTITY P NK_MODULE_NAME "pm")`;
    expect(read(project(script)).images[0]!.generatedClasses.map((it) => `${it.name} ${it.kind}`)).toEqual([
      "p.q.A empty",
      "m.B empty",
      "C opaque",
      "execution_manager.E opaque",
      "pm.P opaque",
    ]);
  });

  test("knows which of two descriptions with one name is meant", () => {
    const script = "if (X)\nadd_nk_idl (t p/I.idl)\nelse ()\nnk_build_idl_files (t IDL q/I.idl NK_MODULE m)\nendif ()";
    const { images } = read(project(script, { "p/I.idl": "", "q/I.idl": "" }));
    expect(images.map((it) => `${nameOf(it)} ${it.descriptions}`)).toEqual(["i X=OFF q/I.idl", "i X=ON p/I.idl"]);
  });

  test("lists the sources that any option may give a program", () => {
    const script = "file (GLOB_RECURSE S src/*.c)\nif (X)\nlist (APPEND S x.c)\nendif ()\nadd_executable (P ${S})";
    const { images } = read(project(script, { "src/a.c": "", "src/d/b.c": "", "src/a.h": "" }));
    expect(images.map((it) => it.programs[0]!.sources)).toEqual([["src/a.c", "src/d/b.c", "x.c"]]);
  });
});

describe("a repository", () => {
  const top = "cmake_minimum_required (VERSION 3.25)\n";

  test("may hold several projects inside a port, whose own files are left alone", () => {
    const { images, inputs, warnings } = read({
      "CMakeLists.txt": `add_subdirectory (lib)\n${"# padding\n".repeat(9000)}if (`,
      "lib/CMakeLists.txt": `${top}broken (`,
      "kos/a/CMakeLists.txt": `${top}add_subdirectory (einit)`,
      "kos/a/einit/CMakeLists.txt": top + image,
      "kos/b/CMakeLists.txt": top + image,
    });
    expect([images.map((it) => it.project), inputs.length, warnings]).toEqual([["kos/a", "kos/b"], 3, []]);
  });

  test("has no project in a folder that -D leaves out", () => {
    const files = { "CMakeLists.txt": "if (X)\nadd_subdirectory (e)\nendif ()", "e/CMakeLists.txt": top + image };
    expect([read(files, { X: "OFF" }).images.length, read(files, { X: "ON" }).images.length]).toEqual([0, 1]);
  });

  test("is all that is read, also through links", () => {
    const files = project("include (../secret.cmake)\ninclude (link.cmake)\nfile (READ ../secret.cmake W)");
    const folder = scratch({
      "secret.cmake": "set (V 1)",
      ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`p/${path}`, text])),
    });
    symlinkSync(join(folder, "secret.cmake"), join(folder, "p/link.cmake"));
    const [{ valueOf }] = read({ [join(folder, "p/CMakeLists.txt")]: "" }, {}, nodeHost, join(folder, "p")).images;
    expect([valueOf("V"), typeof valueOf("W")]).toEqual([undefined, "object"]);
  });
});

test.each([
  ["if (X)", "1:1", "`if` has no `endif`", 0],
  ["while (1)\nendwhile ()", "1:1", "the number of steps is over", 0],
  ["function (f)\nf ()\nendfunction ()\nf ()", "2:1", "the depth of calls is over", 0],
  ["include (CMakeLists.txt)", "1:1", "the depth of calls is over", 0],
  ["set (a x)\nwhile (1)\nset (a ${a}${a})\nendwhile ()", "3:1", "the length of a value is over", 0],
  ["string (REPEAT x 99999999999 a)", "1:1", "the length of a value is over", 0],
  ['if (NOT EXISTS ${CMAKE_SOURCE_DIR}/sub)\nmessage (FATAL_ERROR "")\nendif ()', "2:1", "CMake would stop here", 1],
  ["build_kos_hw_image (j SECURITY_PSL $ENV{P})", "1:1", "this image's policy is not a known file", 2],
  ["add_subdirectory ($ENV{P})", "1:1", "the folder that is added here is not known", 1],
])("what cannot be followed is one warning: %s", (script, place, problem, count) => {
  const { images, warnings } = read(project(script, { "e/CMakeLists.txt": image }));
  expect(warnings).toEqual([expect.stringMatching(`^CMakeLists.txt:${place} cmake-not-followed: .*${problem}`)]);
  expect(images).toHaveLength(count);
});

describe("a file that is not UTF-8", () => {
  const saved = (script: string) => ({
    ...project(""),
    "CMakeLists.txt": Buffer.from(`${script}\n${image}`, "latin1"),
  });

  test("gives no value that depends on its code page", () => {
    expect(values(saved('set (V "\xe4\xe0")'))).toEqual(["i: CMakeLists.txt:1:1"]);
  });

  test("may have any comments, help texts and messages", () => {
    const script = `# \xe4\xe0\noption (X "\xe4" ON)\nset (Y 1 CACHE STRING "\xe4")\nmessage (STATUS "\xe4")`;
    expect(values(saved(`${script}\n${either("X AND Y EQUAL 1")}`))).toEqual(["i X=ON: y", "i X=OFF: n"]);
  });

  test("gets a warning if it is no text, since it may hide an image", () => {
    expect(read(saved("\0 ")).warnings).toEqual([expect.stringContaining("it is not text")]);
  });
});
