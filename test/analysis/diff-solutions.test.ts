import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { diffAsText } from "../../src/cli/formats/diff.js";
import { createMemoryHost } from "../../src/index.js";
import { diff } from "../../src/operations/diff.js";
import { errorsOf } from "../support/compile.js";
import { run, scratch, writeFiles } from "../support/scratch.js";

const head = "use nk.basic._ use EDL Store task class User task class Admin execute { grant () }\n";
const tight = `${head}request src=Admin dst=Store { grant () } request src=User dst=Store endpoint=e method=Get { grant () }`;
const loose = `${head}request dst=Store { grant () }`;
const api = (more = "") => `package Api interface { Get(); Wipe(); ${more} }`;
const specs = { "res/Api.idl": api(), "res/Store.edl": "task class Store endpoints { e : Api }" };
const base = {
  ...specs,
  "einit/init.yaml": "entities: [{ name: Store }, { name: User }]",
  "einit/security.psl": tight,
};
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));
const cmake = (...images) =>
  `project (p)\n${images.map(([target, policy]) => `build_kos_hw_image (${target} CONNECTIONS_CFG einit/init.yaml SECURITY_PSL ${policy})`).join("\n")}`;

async function compare(files, old = "old", now = "new", options = {}) {
  const result = await diff(old, now, { host: createMemoryHost(files), ...options });
  expect(errorsOf(result.diagnostics)).toEqual([]);
  const text = diffAsText(result, {});
  return { isSafe: result.isSafe, text, titles: text.filter((line) => !line.startsWith(" ")).slice(0, -1) };
}
const between = (old, now) => compare({ ...under("old", old), ...under("new", now) });

describe("solutions are compared", () => {
  const both = { ...base, "open.psl": loose };

  test("by their image, whichever policy it takes", async () => {
    const [old, now] = ["einit/security.psl", "open.psl"].map((policy) => ({
      ...both,
      "CMakeLists.txt": cmake(["board", policy], ["lab", "open.psl"]),
    }));
    expect(await between(old, now)).toMatchObject({
      isSafe: false,
      titles: expect.arrayContaining([expect.stringMatching(/^wider/)]),
    });
    expect((await between(now, old)).isSafe).toBe(true);
  });

  test("under each value of an option", async () => {
    const withDebug = (policy) => ({
      ...both,
      "CMakeLists.txt": `set (P einit/security.psl)\nif (DEBUG)\nset (P ${policy})\nendif ()\n${cmake(["board", "${P}"])}`,
    });
    const { isSafe, text } = await between(withDebug("einit/security.psl"), withDebug("open.psl"));
    expect([isSafe, text[1]]).toEqual([false, "  in board+DEBUG=ON"]);
  });

  const openIf = (condition, before = "") => ({
    ...both,
    "CMakeLists.txt": `${before}\nset (P einit/security.psl)\nif (${condition})\nset (P open.psl)\nendif ()\n${cmake(["board", "${P}"])}`,
  });
  const grantIf = (condition) => ({
    ...base,
    "einit/security.psl": `${tight} {% if ${condition} %} request dst=Store { grant () } {% endif %}`,
  });

  test.each([
    [openIf("X", 'option (X "" OFF)'), openIf("X", 'option (X "" ON)')],
    [openIf("X"), openIf("X", 'set (X ON CACHE BOOL "")')],
    [openIf('X STREQUAL "b"', 'set (X a CACHE STRING "")'), openIf('X STREQUAL "b"', 'set (X b CACHE STRING "")')],
    [openIf('X MATCHES "a"'), openIf('X MATCHES "a|b"')],
    [openIf('X STREQUAL "a"'), openIf("X")],
    [openIf("X LESS 5"), openIf("X LESS 100")],
    [grantIf("X == 'a'"), grantIf("X == 'a' or X == 'b'")],
  ])("under defaults, and under values that only one version names, in case %#", async (narrow, wide) => {
    expect((await between(narrow, wide)).titles[0]).toMatch(/^wider/);
    expect([(await between(wide, narrow)).isSafe, (await between(wide, wide)).titles]).toEqual([true, []]);
  });

  test("where one version asks whether an option is set, and the other whether it is true", async () => {
    expect((await between(openIf("X"), openIf("DEFINED X"))).titles[0]).toMatch(/^wider/);
    expect((await between(openIf("X"), openIf("X", 'option (X "" FALSE)'))).titles).toEqual([]);
  });

  test("when an image and its init description are renamed, and take the policy of another", async () => {
    const version = (name, policy) => ({
      ...both,
      [`${name}.yaml`]: base["einit/init.yaml"],
      "CMakeLists.txt": `${cmake(["lab", "open.psl"])}\nbuild_kos_hw_image (${name} CONNECTIONS_CFG ${name}.yaml SECURITY_PSL ${policy})`,
    });
    const old = version("one", "einit/security.psl");
    expect((await between(old, version("two", "open.psl"))).titles[0]).toMatch(/^wider/);
    expect((await between(old, version("two", "einit/security.psl"))).titles).toEqual([]);
  });

  const suite = "assert { sequence { execute dst=User } }";
  const grants = "request { grant () }";
  const init = (className = "User") => `entities: [{ name: ${className}, path: app }]`;
  const palImage = { "CMakeLists.txt": "project (p)\nadd_kss_pal_qemu_tests (PSL_FILES pal.psl)" };

  test.each([
    ["a file of tests", "policy", { "tests.psl": `use policy._ ${grants} ${suite}` }],
    ["a file for the bench", "security", { "lab.psl": `use security._ ${grants}` }],
    ["a file of any name", "policy", { "lab.psl": `use policy._ ${grants}` }],
    ["two files", "policy", { "lab.psl": `use policy._ ${grants}`, "tests.psl": `use lab._ ${suite}` }],
    ["the only top-level file", "policy", { "lab.psl": `use policy._ ${grants}`, "init.yaml": "entities: []" }],
    ["an image of tests", "policy", { "pal.psl": `use policy._ ${grants} ${suite}`, ...palImage }],
    ["an image that only adds tests", "security", { "pal.psl": `use security._ ${suite}`, ...palImage }],
    [
      "an image of tests beside another system",
      "b/security",
      { "pal.psl": `use b.security._ ${suite}`, "a/security.psl": tight, "a/init.yaml": init(), ...palImage },
    ],
    [
      "the policy of a second init description",
      "policy",
      { "init.yaml": init(), "init_lab.yaml": init(), "security_lab.psl": `use policy._ ${grants}` },
    ],
    [
      "a `security.psl` of another folder",
      "app/policy",
      { "app/init.yaml": init(), "lab/security.psl": `use app.policy._ ${grants}` },
    ],
    [
      "a system of tests",
      "app/security",
      { "tests/init.yaml": init(), "tests/security.psl": `use app.security._ ${grants} ${suite}` },
    ],
  ])("also when %s includes the policy", async (_, name, others) => {
    const version = (policy) => ({ ...specs, [`${name}.psl`]: policy, ...others });
    expect((await between(version(tight), version(loose))).titles[0]).toMatch(/^wider/);
    expect((await between(version(loose), version(tight))).isSafe).toBe(true);
  });

  const lab = { "lab.psl": `use policy._ ${grants}` };

  test.each([{}, { "init_two.yaml": init("Admin") }])(
    "with each init description of an included policy",
    async (more) => {
      const version = (name) => ({ ...specs, ...lab, ...more, "policy.psl": tight, "init.yaml": init(name) });
      expect((await between(version("User"), version("Admin"))).titles[0]).toMatch(/^wider/);
      expect((await between(version("User"), version("User"))).titles).toEqual([]);
    },
  );

  test("when the file that included the policy is removed", async () => {
    const version = (policy) => ({ ...specs, "policy.psl": policy, "init.yaml": init() });
    expect((await between({ ...version(tight), ...lab }, version(loose))).isSafe).toBe(false);
    expect((await between({ ...version(tight), ...lab }, version(tight))).isSafe).toBe(true);
  });

  test("without a part that is called `security` and cannot stand alone", async () => {
    const files = {
      ...specs,
      "main.psl": `${head} use net.security._`,
      "net/security.psl": "request src=User { grant () }",
    };
    expect(await between(files, files)).toMatchObject({ isSafe: true, titles: [] });
  });

  test("without a new file that holds only tests", async () => {
    const version = (text) => ({ ...specs, "policy.psl": tight, "tests.psl": `use policy._ ${text} ${suite}` });
    const more = { "more.psl": "use EDL Store assert { sequence { execute dst=Store } }" };
    expect((await between(version(""), { ...version("use more._"), ...more })).isSafe).toBe(true);
  });

  test("in each branch of a policy that a file of tests includes", async () => {
    const version = (rules) => ({
      ...specs,
      "security.psl": `${tight}\n{% if LAB %}\n${rules}\n{% endif %}\n`,
      "tests.psl": `use security._ ${grants} ${suite}`,
    });
    expect((await between(version("response { grant () }"), version(grants))).titles[0]).toMatch(/^wider/);
  });

  test.each([
    ["security", head],
    ["main", "use nk.base._ use EDL kl.core.Core use EDL Einit execute dst=Einit { grant () }"],
    ["main", "use nk.base._ use EDL Store"],
  ])("whole, when a rule of %s.psl moves to a mere part", async (name, part) => {
    const version = (inPart, inWhole) => ({
      ...specs,
      "part.psl": `${part} ${inPart}`,
      [`${name}.psl`]: `use part._ ${part === head ? "" : head} ${inWhole}`,
    });
    expect(await between(version("", grants), version(grants, ""))).toMatchObject({ isSafe: true, titles: [] });
  });

  test("word for word where their meaning is not known", async () => {
    const template = (rules) => ({ ...specs, "security.psl.in": head + rules });
    const unknown = 'EXISTS "/opt/a"';
    for (const [old, now] of [
      [
        "request src=User dst=Store endpoint=e method=@M@ { grant () }",
        "request dst=Store endpoint=e method=@M@ { grant () }",
      ].map(template),
      ["request src=User {\n@RULES@\n}", "request {\n@RULES@\n}"].map(template),
      [
        "{% if X %} request src={{ X }} dst=Store { grant () } {% endif %}",
        "{% if X %} request src={{ X }} { grant () } {% endif %}",
      ].map(template),
      [openIf(unknown), openIf(`NOT ${unknown}`)],
    ]) {
      expect((await between(old, now)).titles).toEqual([expect.stringMatching(/^may be wider/)]);
      expect((await between(now, now)).titles).toEqual([]);
    }
    const beside = (selectors) => template(`request src=@X@ { grant () } request ${selectors} { grant () }`);
    expect((await between(beside("src=User"), beside("src=User dst=Store"))).isSafe).toBe(true);
  });

  test("in each branch of a template", async () => {
    const now = { ...base, "einit/security.psl": `${tight} {% if LAB %} request dst=Store { grant () } {% endif %}` };
    expect((await between(base, now)).isSafe).toBe(false);
  });

  test("and a change that they share is printed once", async () => {
    const version = (policy) => ({
      ...base,
      "einit/security.psl": policy,
      "a.psl": "use security._",
      "b.psl": "use security._",
      "CMakeLists.txt": cmake(["a", "a.psl"], ["b", "b.psl"]),
    });
    const { titles, text } = await between(version(tight), version(tight.replace("=Get", "=Wipe")));
    expect([titles, text[1]]).toEqual([
      ["wider: request from User to Store: e.Wipe", "narrower: request from User to Store: e.Get"],
      "  in every solution",
    ]);
  });
});

describe("an init description", () => {
  const withInit = (entities) => ({ ...base, "einit/init.yaml": `entities: [{ name: Store }, ${entities}]` });

  test("is wider if a program gets a class that may do more, and only then", async () => {
    const [user, admin] = [withInit("{ name: User, path: app }"), withInit("{ name: Admin, path: app }")];
    const up = await between(user, admin);
    expect([up.isSafe, up.titles]).toEqual([false, ["wider: request from Admin to Store: e.Wipe"]]);
    expect(up.text).toContain("  the program app ran as User, and now runs as Admin");
    expect((await between(admin, user)).isSafe).toBe(true);
  });

  test("knows a program however its path is spelt", async () => {
    expect(
      (await between(withInit("{ name: User, path: app }"), withInit("{ name: Admin, path: ./app }"))).isSafe,
    ).toBe(false);
  });

  test.each(["@CLASS@", "kl.Vfs"])(
    "may be wider if a program gets the class %s, whose rules are unseen",
    async (name) => {
      const version = (it) => ({
        ...specs,
        "security.psl": `use kl.Vfs._ ${tight}`,
        "init.yaml.in": `entities:\n- name: ${it}\n  path: app\n`,
      });
      expect((await between(version("User"), version(name))).titles).toEqual([
        `may be wider: the program app ran as User, and now runs as ${name}, whose rules are not known`,
      ]);
    },
  );

  test("has its new tasks and channels listed, which changes no status", async () => {
    const now = withInit("{ name: User, connections: [{ id: s, target: Store }] }, { name: Admin }");
    expect(await between(base, now)).toMatchObject({
      isSafe: true,
      titles: ["new: channel `s` from `User` to `Store`", "new: task `Admin` of the class `Admin`"],
    });
  });
});

describe("each version has its own files", () => {
  const grown = { ...base, "res/Api.idl": api("WipeAll();") };
  const apart = { ...under("old", base), ...under("new", grown) };
  const nested = { ...under("base", base), ...grown, ".git/HEAD": "" };

  test.each([
    [apart, "old", "new", { includeDirs: ["new/res"] }],
    [apart, "old", "new", { includeDirs: ["old/res"] }],
    [apart, "old/einit", "new/einit", { includeDirs: ["new/res"] }],
    [{ ...apart, "nk.config.yaml": "include: [new/res]" }, "old", "new", {}],
    [{ ...apart, ".git/HEAD": "" }, "old/einit/security.psl", "new/einit/security.psl", {}],
    [nested, "base", ".", {}],
    [{ ...nested, "nk.config.yaml": "include: [res]" }, "base", ".", {}],
  ])("in case %#", async (files, old, now, options) => {
    expect((await compare(files, old, now, options)).titles).toEqual(["wider: request from Admin to Store: e.WipeAll"]);
  });
});

const gitIn =
  (folder) =>
  (...args) =>
    execFileSync("git", ["-c", "user.name=a", "-c", "user.email=a@example.invalid", ...args], { cwd: folder });

test("`--against` names a submodule that lacks the old commit", () => {
  const folder = scratch({ ...base, "lib/README": "" });
  const git = gitIn(folder);
  gitIn(join(folder, "lib"))("init", "-q");
  git("init", "-q");
  git("add", "res", "einit");
  git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},lib`);
  git("commit", "-qm", "first");
  const { status, stderr } = run("nk-ts", ["diff", "--against", "HEAD"], folder);
  expect([status, stderr]).toEqual([1, expect.stringContaining("the submodule `lib` lacks the commit 1111")]);
});

test("`--against` reads a commit, with its links and its ignored files, and names a fault of git", () => {
  const rest = Object.fromEntries(Object.entries(base).filter(([path]) => path !== "res/Api.idl"));
  const folder = scratch({ ...rest, "kept/Api.txt": api(), ".gitignore": "*.psl" });
  symlinkSync("../kept/Api.txt", join(folder, "res/Api.idl"));
  const git = gitIn(folder);
  git("init", "-q");
  git("add", "-f", ".");
  git("commit", "-qm", "first");
  writeFiles(folder, { "kept/Api.txt": api("WipeAll();") });
  const { status, stdout } = run("nk-ts", ["diff", "--against", "HEAD", "init.yaml"], join(folder, "einit"));
  expect([status, stdout.split("\n")[0]]).toEqual([1, "wider: request from Admin to Store: e.WipeAll"]);
  const unknown = run("nk-ts", ["diff", "--against", "nowhere"], folder);
  expect([unknown.status, unknown.stderr]).toEqual([1, expect.stringContaining("as of `nowhere`")]);
});

test("a warning that both versions have is given once, for the new one", async () => {
  const version = { ...base, "einit/security.psl": `${tight} use EDL kl.VfsNet` };
  const host = createMemoryHost({ ...under("old", version), ...under("new", version) });
  const { diagnostics } = await diff("old", "new", { host });
  expect(diagnostics.map(({ code, location }) => `${code} ${location.path}`)).toEqual([
    "opaque-names new/einit/security.psl",
  ]);
});

test.each([[[]], [["cmake-not-followed"]]])(
  "CMake that cannot be followed may switch policies (allowing %j)",
  async (allow) => {
    const version = (policy) => ({
      ...base,
      "open.psl": loose,
      "CMakeLists.txt": `${cmake(["board", policy])}\nfoo (`,
    });
    const files = { ...under("old", version("einit/security.psl")), ...under("new", version("open.psl")) };
    expect((await compare(files, "old", "new", { allow })).isSafe).toBe(false);
    expect((await compare(files, "old", "old", { allow })).isSafe).toBe(true);
  },
);

test("descriptions alone are not said to change no access", async () => {
  const { text } = await between(specs, { ...specs, "res/Api.idl": api("More();") });
  expect(text).toEqual(["nothing breaks the wire; no policy was compared"]);
});
