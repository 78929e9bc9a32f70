import { describe, expect, test } from "vitest";
import { build, check, createMemoryHost, runTests } from "../../src/index.js";
import { diagnose, errorsOf, expectTestsToPass } from "../support/compile.js";

const errorsIn = (files, options = {}, paths = ["."]) =>
  errorsOf(check(paths, { host: createMemoryHost(files), ...options }).diagnostics);
const codesOf = (files, options = {}) => errorsIn(files, options).map((line) => line.split(" ")[1].slice(0, -1));
const server = (endpoint) => `task class app.Server endpoints { ${endpoint} : app.Api }`;
const api = "package app.Api interface { Get(); }";
const using = (endpoint) => `use nk.base._ use EDL app.Server request dst=app.Server endpoint=${endpoint} { grant () }`;

describe("a name is found", () => {
  test("by its declared name in flat folders", () => {
    expect(
      errorsIn({ "res/edl/Server.edl": server("a"), "res/idl/Api.idl": api, "einit/src/security.psl": using("a") }),
    ).toEqual([]);
  });

  test("by path under an include folder before anywhere else", () => {
    const files = {
      "sdk/app/Server.edl": server("sdk"),
      "own/Server.edl": server("own"),
      "own/Api.idl": api,
      "own/p.psl": using("sdk"),
    };
    expect(errorsIn(files, { includeDirs: ["sdk"] }, ["own"])).toEqual([]);
  });

  test("in the nearest of several solutions", () => {
    const solution = (name) => ({
      [`${name}/res/Server.edl`]: server(name),
      [`${name}/policy/security.psl`]: using(name),
    });
    expect(errorsIn({ ...solution("one"), ...solution("two"), "Api.idl": api })).toEqual([]);
  });

  test("among equally near files only if they are the same", () => {
    const files = {
      "a/Server.edl": server("x"),
      "b/Server.edl": `${server("x")}\r\n`,
      "Api.idl": api,
      "p/p.psl": using("x"),
    };
    expect(errorsIn(files)).toEqual([]);
    expect(errorsIn({ ...files, "b/Server.edl": server("y") })).toEqual([
      "p/p.psl:1:23 ambiguous-name: `app.Server` could mean `a/Server.edl` or `b/Server.edl`",
    ]);
  });

  test("in `x.psl` rather than `x.psl.in`", () => {
    expect(errorsIn({ "top.psl": "use part._", "part.psl": "", "part.psl.in": "broken" })).toEqual([]);
    expect(codesOf({ "top.psl": "use part._", "part.psl.in": "broken" })).toEqual(["syntax"]);
  });
});

describe("discovery", () => {
  const junk = { "Ok.edl": "entity Ok", ".gitignore": "out/\n*.old.edl\n", ".git/HEAD": "" };

  test("skips other tools' files, dependencies, build trees and what git ignores", () => {
    const skipped = [
      "node_modules/x/B.edl",
      "cmake/B.edl",
      "x/_headers_/B.edl",
      "out/B.edl",
      "sub/B.old.edl",
      "com.idl",
      "ci.yaml",
      "setup.cfg",
    ];
    const host = createMemoryHost({
      ...junk,
      "cmake/CMakeCache.txt": "",
      ...Object.fromEntries(skipped.map((path) => [path, "?"])),
    });
    expect(check(["."], { host })).toEqual({ ok: true, diagnostics: [], files: ["Ok.edl"] });
    expect(check(["sub"], { host }).diagnostics.map(({ code }) => code)).toEqual(["no-descriptions"]);
  });

  test.each(["out", "out/B.edl", "_headers_", "com.idl"])("never skips %s when it is named", (path) => {
    expect(errorsIn({ ...junk, "out/B.edl": "?", "_headers_/B.edl": "?", "com.idl": "?" }, {}, [path])[0]).toContain(
      "stray-character",
    );
  });

  test("checks a part only within the policies that include it, and reports its fault once", () => {
    const top = "use nk.base._ task class A use part._";
    const files = {
      "one.psl": top,
      "two.psl": top,
      "part.psl": "request src=A { grant () } request src=Missing { grant () }",
    };
    expect(errorsIn(files)).toEqual(["part.psl:1:40 unknown-class: unknown process class `Missing`"]);
  });

  test("checks files that include each other", () => {
    expect(codesOf({ "a.psl": "use b._ use nk.base._", "b.psl": "use a._ request src=X { grant () }" })).toEqual([
      "unknown-class",
    ]);
  });

  test("refuses a path that is missing or holds nothing", () => {
    expect(
      errorsIn({ "docs/a.txt": "" }, {}, ["docs", "gone", "docs/a.txt"]).map((line) => line.split(" ")[1]),
    ).toEqual(["no-descriptions:", "unreadable-file:", "wrong-file-kind:"]);
  });

  test("`test` minds only policies with tests, and ones whose fault may hide some", async () => {
    const tested = { "t.psl": "use nonsecurity._ task class A assert { sequence { execute dst=A } }" };
    await expectTestsToPass({ ...tested, "other.psl.in": "use EDL @UNSET@" });
    expect((await runTests(["."], { host: createMemoryHost({ ...tested, "other.psl": "assert {" }) })).ok).toBe(false);
    expect((await runTests(["."], { host: createMemoryHost({ "t.psl.in": `${tested["t.psl"]}\n@RULES@` }) })).ok).toBe(
      false,
    );
  });
});

describe("a build", () => {
  const base = {
    "A.edl": "entity A",
    "init.yaml": "entities: [{ name: A }]",
    "security.psl": "use nk.base._ use EDL A",
  };
  const moduleOf = (files, path = ".") =>
    build(path, { host: createMemoryHost(files) }).outputs.find((it) => it.path.endsWith("security.ts"))?.text;

  test("takes the policy, not the file of tests that includes it and adds grants", () => {
    expect(moduleOf({ ...base, "tests.psl": "use security._ execute { grant () }" })).toContain("from security.psl");
  });

  test("asks which of several solutions is meant, and takes a file as the answer", () => {
    const files = { ...base, "debug.yaml": base["init.yaml"], "debug.psl": "use nonsecurity._" };
    expect(build(".", { host: createMemoryHost(files) }).diagnostics.map(({ code }) => code)).toEqual([
      "ambiguous-solution",
    ]);
    expect(moduleOf(files, "debug.yaml")).toContain("from debug.psl");
    expect(moduleOf(files, "security.psl")).toContain("from security.psl");
  });
});

test("a project with only a security.cfg may have old-style names", () => {
  const files = {
    "ping.idl": "package ping interface { Ping(); }",
    "server.edl": "entity server interfaces { ping_impl : ping }",
    "security.cfg": "#include <kss/server/base.cfg>\nrequest dst=server, endpoint=ping_impl, method=Ping { grant; }",
  };
  const { outputs } = build(".", { host: createMemoryHost(files) });
  expect(outputs.find(({ path }) => path.endsWith("server.edl.ts"))?.text).toContain("createServerProxy");
  expect(codesOf({ ...files, "new.psl": "" })).toContain("lowercase-name");
});

describe("opaque names", () => {
  const policy = (text) => ({ "p.psl.in": `use nk.basic._\n${text}` });

  test("are listed in one warning, which `strict` makes an error", () => {
    const files = policy("use EDL kl.VfsNet use wpa.Supplicant._ use EDL env.Env use EDL kl.core.Core use EDL Einit");
    const listed = /opaque-names: no description for `env.Env`, `kl.VfsNet` and `wpa.Supplicant`/;
    expect(diagnose(files).filter((line) => listed.test(line))).toHaveLength(1);
    expect(errorsIn(files)).toEqual([]);
    expect(codesOf(files, { strict: true })).toEqual(["opaque-names"]);
  });

  test("come from `externals`, singly or by namespace", () => {
    const files = policy("use EDL example.Hello");
    expect(check(["."], { host: createMemoryHost(files) }).diagnostics[0].hint).toContain("--external example.Hello");
    for (const externals of [["example.Hello"], ["example.*"]]) expect(errorsIn(files, { externals })).toEqual([]);
  });

  test("may go undeclared only where something unseen could have declared them", () => {
    const binding = "request dst=kl.VfsNet { grant () }";
    expect(codesOf(policy(binding))).toEqual(["unknown-class"]);
    for (const opener of ["@INIT_EXTERNAL_ENTITIES@", "use nonsecurity._", "use kl.Other._"])
      expect(errorsIn(policy(`${opener}\n${binding}`))).toEqual([]);
    expect(codesOf(policy("@INIT_EXTERNAL_ENTITIES@\nrequest dst=app.Unknown { grant () }"))).toEqual([
      "unknown-class",
    ]);
  });

  test("never cover a slip in a name that has a file", () => {
    expect(codesOf({ ...policy("use EDL kl.drivers.MySensr"), "MySensor.edl": "entity kl.drivers.MySensor" })).toEqual([
      "description-not-found",
    ]);
    expect(codesOf(policy("use EDL kl.core.core"))).toEqual(["description-not-found"]);
    expect(
      codesOf({ ...policy("use EDL app.Servr"), "Server.edl": "entity app.Server" }, { externals: ["app.*"] }),
    ).toEqual(["description-not-found"]);
  });

  test("give way to a description on the include path", () => {
    const files = {
      ...policy("use EDL kl.VfsNet request dst=kl.VfsNet endpoint=any { grant () }"),
      "sdk/kl/VfsNet.edl": "entity kl.VfsNet",
    };
    expect(codesOf(files, { includeDirs: ["sdk"] })).toEqual(["selector-mismatch"]);
  });

  test("can stand for the types of an imported package, whose messages then cannot be read", () => {
    const files = {
      "Api.idl": "package Api import kl.core.Types interface { Get(in Size size); }",
      "S.edl": "entity S endpoints { a : Api }",
    };
    expect(errorsIn({ ...files, ...policy("use EDL S request interface=Api method=Get { grant () }") })).toEqual([]);
    expect(
      codesOf({ ...files, ...policy("use EDL S request interface=Api method=Get { assert (message.size > 1) }") }),
    ).toEqual(["needs-sdk"]);
  });
});

describe("nk.config.yaml", () => {
  const files = {
    "app/nk.config.yaml":
      "include: [../lib]\nvariables: { MAIN: Server }\nexternals: [cmake.Made]\noutput: ../out\nallow: [opaque-names]",
    "app/src/p.psl.in": "use nk.base._ use EDL lib.@MAIN@ use EDL cmake.Made",
    "lib/Server.edl": "entity lib.Server",
  };
  const host = createMemoryHost(files);

  test("gives the settings for everything below it", () => {
    expect(check(["app/src/p.psl.in"], { host }).diagnostics).toEqual([]);
    expect(build("app", { host })).toMatchObject({ ok: true, outDir: "out" });
    expect(check(["app"], { host, useConfig: false }).ok).toBe(false);
  });

  test("may be spelt `.yml`", () => {
    const { "app/nk.config.yaml": text, ...rest } = files;
    expect(build("app", { host: createMemoryHost({ ...rest, "app/nk.config.yml": text }) }).outDir).toBe("out");
  });

  test("gives way to a flag", () => {
    expect(errorsIn(files, { variables: { MAIN: "Other" } }, ["app"])[0]).toContain("`lib.Other`");
  });

  test("has its faults reported at their lines, and nothing that may follow from them", () => {
    expect(
      errorsIn({ ...files, "app/nk.config.yaml": "output: a\nincludes: [../lib]\nexternals: x" }, {}, ["app"]),
    ).toEqual([
      "app/nk.config.yaml:2:1 yaml-schema: unknown key `includes`",
      "app/nk.config.yaml:3:12 yaml-schema: expected a list, found text",
    ]);
  });
});
