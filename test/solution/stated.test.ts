import { describe, expect, test } from "vitest";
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
