import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { collectDefinition } from "../../src/cli/flags.js";
import { build, check, createMemoryHost, listSolutions } from "../../src/index.js";

const head = "use nk.base._ use EDL Einit use EDL kl.core.Core\n";
const [grant, deny] = ["execute { grant () }", "execute { deny () }"];
const image = (target, more = "") =>
  `build_kos_hw_image (${target} CONNECTIONS_CFG init.yaml SECURITY_PSL security.psl ${more})\n`;
const on = (files, options = {}) => ({
  host: createMemoryHost({ "A.edl": "task class A", "init.yaml": "entities: [{ name: A }]", ...files }),
  ...options,
});
const names = (files, options?) => listSolutions(["."], on(files, options)).solutions.map(({ name }) => name);
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

/** Which of the two rules the built module has. */
function ruleOf(files, options?) {
  const { outputs, diagnostics } = build(".", on(files, options));
  expect(diagnostics).toEqual([]);
  const text = outputs.find(({ path }) => path.endsWith("security.ts"))?.text ?? "";
  return ["grant", "deny"].filter((rule) => text.includes(`"${rule}"`)).join();
}

describe("a Ginger variable that CMake hands on", () => {
  const policy = { "security.psl": `${head}use EDL A\n{% if DEBUG %}\n${grant}\n{% else %}\n${deny}\n{% endif %}\n` };
  const switched = {
    ...policy,
    "CMakeLists.txt": `option (DEBUG "" OFF)\nif (DEBUG)\nset (G DEBUG)\nelse ()\nset (G "")\nendif ()\n${image("img", "GINGER_DEFINITIONS ${G}")}`,
  };

  test("follows its option, and is no second one", () => {
    expect(names(switched)).toEqual(["img+DEBUG=OFF", "img+DEBUG=ON"]);
    expect(ruleOf(switched, { solution: "img+DEBUG=OFF" })).toBe("deny");
    expect(ruleOf(switched, { solution: "img+DEBUG=ON" })).toBe("grant");
  });

  test("is not set by the flag that turns its option off", () => {
    expect(ruleOf(switched, { variables: { DEBUG: "OFF" } })).toBe("deny");
    expect(ruleOf(switched, { variables: { DEBUG: "ON" } })).toBe("grant");
    const { solutions } = listSolutions(["."], on(switched, { variables: { DEBUG: "ON" } }));
    expect(solutions).toMatchObject([{ variables: { DEBUG: "TRUE" } }]);
  });

  test("is undefined in the images that are not given it, until a flag sets it", () => {
    const files = { ...policy, "CMakeLists.txt": image("dev", "GINGER_DEFINITIONS DEBUG") + image("prod") };
    expect(names(files)).toEqual(["dev", "prod"]);
    expect(ruleOf(files, { solution: "prod" })).toBe("deny");
    expect(ruleOf(files, { solution: "prod", variables: { DEBUG: true } })).toBe("grant");
  });

  test("stays an option where the definitions are not all known", () => {
    const script = image("dev", "GINGER_DEFINITIONS DEBUG") + image("prod", "GINGER_DEFINITIONS $ENV{MORE}");
    expect(names({ ...policy, "CMakeLists.txt": script })).toEqual(["dev", "prod+DEBUG=", "prod+DEBUG=ON"]);
  });

  test("is told from an option of its name that is not handed on", () => {
    const files = {
      ...policy,
      "other.yaml": "entities: [{ name: A, args: [v] }]",
      "CMakeLists.txt": `if (DEBUG)\n${image("img").replace("init.yaml", "other.yaml")}else ()\n${image("img")}endif ()`,
    };
    expect(ruleOf(files, { solution: "img+DEBUG=OFF+ginger.DEBUG=" })).toBe("deny");
    expect(names(files)).toContain("img+DEBUG=OFF+ginger.DEBUG=ON");
  });
});

describe("`use` finds", () => {
  const parts = {
    "security.psl": `${head}use EDL A use rules._`,
    "dev/rules.psl": grant,
    "boards/prod/rules.psl": deny,
  };

  test("the source of a file that CMake makes, through a chain of copies", () => {
    const script = "configure_file (strict.psl a.psl)\nconfigure_file (${CMAKE_BINARY_DIR}/a.psl rules.psl)\n";
    expect(ruleOf({ ...parts, "strict.psl": deny, "CMakeLists.txt": script + image("img") })).toBe("deny");
  });

  test.each([
    "if (M STREQUAL dev)\nconfigure_file (dev/rules.psl rules.psl)\nelse ()\nconfigure_file (boards/prod/rules.psl rules.psl)\nendif ()\n",
    "configure_file (modes/${M}.psl rules.psl COPYONLY)\n",
  ])("the one that an option chooses: %s", (script) => {
    const files = {
      ...parts,
      "modes/dev.psl": grant,
      "modes/other.psl": deny,
      "CMakeLists.txt": script + image("img"),
    };
    expect(names(files).sort()).toEqual(["img+M=dev", "img+M=other"]);
    expect(ruleOf(files, { solution: "img+M=dev" })).toBe("grant");
    expect(ruleOf(files, { solution: "img+M=other" })).toBe("deny");
  });

  test("a template rather than a stale copy beside it", () => {
    const script = `set (R deny)\nconfigure_file (rules.psl.in rules.psl)\n${image("img")}`;
    const files = { ...parts, "rules.psl": grant, "rules.psl.in": "execute { @R@ () }", "CMakeLists.txt": script };
    expect(ruleOf(files)).toBe("deny");
  });

  test("nothing, where a made file and another beside the policy differ", () => {
    const script = `configure_file (boards/prod/rules.psl rules.psl)\n${image("img")}`;
    expect(codes(build(".", on({ ...parts, "rules.psl": grant, "CMakeLists.txt": script })))).toEqual([
      "ambiguous-name",
    ]);
  });

  test("the file in each image's `EXTRA_XDL_DIR`", () => {
    const script = image("dev", "EXTRA_XDL_DIR dev") + image("prod", "EXTRA_XDL_DIR ${CMAKE_SOURCE_DIR}/boards/prod");
    const files = { ...parts, "CMakeLists.txt": script };
    expect(ruleOf(files, { solution: "dev" })).toBe("grant");
    expect(ruleOf(files, { solution: "prod" })).toBe("deny");
    expect(codes(check(["."], on(files)))).not.toContain("unused-fragment");
  });
});

test("a policy that is found by name for an image is said to be a guess", () => {
  const script = image("img").replace("security.psl", "$ENV{POLICY}");
  const { diagnostics } = build(".", on({ "security.psl": `${head}use EDL A ${grant}`, "CMakeLists.txt": script }));
  expect(diagnostics.map(({ message }) => message)).toContain(
    "this file is taken for the policy of `img` by its name alone",
  );
});

test.each(["policy.template", "plain.psl"])("`configure_file` fills in %s, with each value of an option", (name) => {
  const script = `if (DEV)\nset (R grant)\nelse ()\nset (R deny)\nendif ()\nconfigure_file (${name} security.psl)\n`;
  const files = {
    [name]: `${head}use EDL A execute { @R@ () }`,
    "CMakeLists.txt": script + image("img").replace("security.psl", "${CMAKE_BINARY_DIR}/security.psl"),
  };
  expect(ruleOf(files, { solution: "img+DEV=ON" })).toBe("grant");
  expect(ruleOf(files, { solution: "img+DEV=OFF" })).toBe("deny");
});

test("a part that only a neighbouring project has is not taken in silence", () => {
  const project = (name) => ({
    [`${name}/CMakeLists.txt`]: `project (${name})\n${image(name).replace("CONNECTIONS_CFG init.yaml", "")}`,
    [`${name}/security.psl`]: `${head}use rules._`,
  });
  const files = { ...project("a"), ...project("b"), "a/rules.psl": grant };
  expect(codes(build(".", on(files, { solution: "a" })))).toEqual([]);
  expect(codes(build(".", on(files, { solution: "b" })))).toEqual(["outside-project"]);
  expect(codes(build(".", on(files, { solution: "b", includeDirs: ["a"] })))).toEqual([]);
});

test("a named init description pairs with the policy beside it, with no CMake file", () => {
  const options = on({ "security.psl": head + grant });
  expect(listSolutions(["init.yaml"], options).solutions).toMatchObject([{ policy: "security.psl" }]);
  expect(codes(check(["init.yaml"], options))).toEqual(["class-not-in-policy"]);
});

test("a link to a folder leads to the project around its target", () => {
  const top = mkdtempSync(join(tmpdir(), "nk-ts-"));
  onTestFinished(() => rmSync(top, { recursive: true }));
  mkdirSync(join(top, "project/einit"), { recursive: true });
  writeFileSync(join(top, "project/CMakeLists.txt"), "project (p)\nset (R deny)\nadd_subdirectory (einit)");
  writeFileSync(join(top, "project/einit/CMakeLists.txt"), "build_kos_hw_image (img SECURITY_PSL security.psl.in)");
  writeFileSync(join(top, "project/einit/security.psl.in"), `${head}execute { @R@ () }`);
  symlinkSync(join(top, "project/einit"), join(top, "link"));
  expect(listSolutions([join(top, "link")]).solutions).toMatchObject([{ name: "img", variables: { R: "deny" } }]);
});

test("a copy that a branch on an unknown chooses is not taken for the last one", () => {
  const choose = (name) =>
    `if (DEFINED ENV{P})\nconfigure_file (a.psl ${name})\nelse ()\nconfigure_file (b.psl ${name})\nendif ()\n`;
  const files = { "a.psl": `${head}use EDL A ${deny}`, "b.psl": `${head}use EDL A ${grant}` };
  const part = { ...files, "security.psl": "use rules._", "CMakeLists.txt": choose("rules.psl") + image("img") };
  expect(codes(build(".", on(part, { solution: "img" })))).toEqual(["ambiguous-name"]);
  const script = choose("made.psl") + image("img").replace("security.psl", "${CMAKE_BINARY_DIR}/made.psl");
  const whole = on({ ...files, "CMakeLists.txt": script }, { solution: "img" });
  expect(codes(build(".", whole))).toEqual(["cmake-not-followed", "no-module"]);
});

test("`-D` takes a type as CMake does", () => {
  expect(collectDefinition("DEV:BOOL=OFF")).toEqual({ DEV: "OFF" });
  expect(collectDefinition("URL=a:PATH=b")).toEqual({ URL: "a:PATH=b" });
});

test("a folder chooses its own image, though another image includes a file from it", () => {
  const board = (name, rules) => ({
    [`${name}/CMakeLists.txt`]: image(name).replace("init.yaml", "../init.yaml"),
    [`${name}/security.psl`]: `${head}use EDL A ${rules}`,
  });
  const options = on({
    "CMakeLists.txt": "add_subdirectory (a)\nadd_subdirectory (b)",
    ...board("a", "use common._"),
    ...board("b", grant),
    "b/common.psl": grant,
  });
  expect(build("b", options)).toMatchObject({ ok: true, inputs: expect.arrayContaining(["b/security.psl"]) });
  expect(listSolutions(["b"], options).solutions.map(({ name }) => name)).toEqual(["a", "b"]);
});

test("options that leave no image leave no file unchecked in silence", () => {
  const files = { "security.psl": "bogus", "CMakeLists.txt": `if (BOOT)\n${image("img")}endif ()` };
  expect(codes(check(["."], on(files, { variables: { BOOT: "OFF" } })))).toEqual(["no-image", "no-image"]);
});

test("a file that includes an image's policy has the classes that CMake generates for that image", () => {
  const tests = "assert { sequence { execute dst=app.Made } }";
  const files = {
    "CMakeLists.txt": `generate_edl_file (Made PREFIX app)\n${image("img")}`,
    "security.psl": `${head}use EDL A use EDL app.Made ${grant}`,
    "tests.psl": `use security._ ${tests}`,
  };
  for (const path of [".", "tests.psl"]) expect(codes(check([path], on(files)))).toEqual([]);
  expect(ruleOf(files)).toBe("grant");
  const apart = { ...files, "tests.psl": `${head}use EDL app.Made ${grant} ${tests}` };
  expect(codes(check(["tests.psl"], on(apart)))).toEqual(["description-not-found"]);
});

test("such a file has the values in which all the images of that policy agree, and no other", () => {
  const images = (second) =>
    `set (WHO A)\n${image("a")}set (WHO ${second})\n${image("b")}`.replaceAll(".psl", ".psl.in");
  const files = {
    "security.psl.in": `${head}use EDL A ${grant} execute dst=@WHO@ { grant () }`,
    "tests.psl": "use security._ assert { sequence { execute dst=A } }",
  };
  const isUnset = (second) =>
    codes(check(["."], on({ ...files, "CMakeLists.txt": images(second) }))).includes("unset-variable");
  expect([isUnset("A"), isUnset("Einit")]).toEqual([false, true]);
});
