import { execFileSync } from "node:child_process";
import { rmSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createMemoryHost } from "../../src/index.js";
import { nodeHost } from "../../src/source/node-host.js";
import { walk } from "../../src/source/walk.js";
import { effort } from "../support/effort.js";
import { scratch, writeFiles } from "../support/scratch.js";

const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
const git = (cwd, ...args) =>
  execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@invalid", ...args], {
    cwd,
    env,
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 1 << 28,
  });
const empty = (paths) => Object.fromEntries(paths.map((path) => [path, ""]));

function repository(files, ...flags) {
  const folder = scratch(files);
  git(folder, "init", "--template=", ...flags);
  return folder;
}

function walked(folder) {
  const { files, unreadable } = walk(nodeHost, folder);
  expect(unreadable).toEqual([]);
  return files.map((path) => relative(folder, path)).sort();
}

/** Also holds the walk against git's own list, so that the expected files are not only our belief. */
function expectFiles(folder, expected?) {
  const listed = git(folder, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  const files = walked(folder);
  expect(files).toEqual(listed.filter((path) => path.endsWith(".edl")).sort());
  if (expected) expect(files).toEqual(expected);
  return files;
}

test("random ignore files leave what git leaves", () => {
  const names = ["a.edl", "B.edl", "я.edl", "#a.edl", "!a.edl", "a b.edl", "[a].edl", "-.edl"];
  const paths = ["", "a/", "a/b/", "b /", "b /a/", "a/b/a/"].flatMap((folder) => names.map((name) => folder + name));
  const piece = fc.constantFrom(
    ...["a", "b", "B", "я", "*", "?", "??", "[a-c]", "[!a]", "[^A-Z]", "[]a]", "[a-]", "[c-a]", "[[:upper:]]", "[[:a]"],
    ...["[[:nope:]]", "[", "[\\a-\\b]", "[a/]", "\\[a]", "\\", "\\ ", " ", "\t", "#", "\\#", "\\!", "-", "\0", "\\/"],
  );
  // Git's versions disagree on two stars that follow a letter.
  const name = fc.oneof(
    fc.constantFrom("a", "b", "*", "**", "***", "*.edl", "b\\ ", ...names),
    fc
      .tuple(fc.array(piece, { maxLength: 2 }), fc.constantFrom("", ".edl", "*"))
      .map(([pieces, end]) => (pieces.join("") + end).replace(/\*+/g, "*")),
  );
  const line = fc
    .tuple(
      fc.constantFrom("", "", "", "!", "!", "/", "!/"),
      fc.oneof(
        name,
        fc.array(name, { minLength: 2, maxLength: 3 }).map((parts) => parts.join("/")),
      ),
      fc.constantFrom("", "", "", "", "/", "  ", "/ ", "\t"),
      fc.constantFrom("\n", "\n", "\n", "\r\n", "\r\n", "\r", "\r\r\n"),
    )
    .map((parts) => parts.join(""));
  const file = fc
    .tuple(fc.constantFrom("", "", "\ufeff"), fc.array(line, { maxLength: 5 }), fc.boolean(), fc.nat(15))
    .map(([mark, lines, isEnded, form]) =>
      Buffer.from((mark + lines.join("")).slice(0, isEnded ? undefined : -1), form > 0 ? "utf8" : "utf16le"),
    );
  const numRuns = 25 * effort;
  const folder = repository({});
  fc.sample(fc.tuple(file, file, file), { seed: 12, numRuns }).forEach(([top, middle, deep], run) =>
    writeFiles(join(folder, `${run}`), {
      ...empty(paths),
      ".gitignore": top,
      "a/.gitignore": middle,
      "a/b/.gitignore": deep,
    }),
  );
  const share = expectFiles(folder).length / paths.length / numRuns;
  expect(share > 0.3 && share < 0.95, `${share} of the files are kept`).toBe(true);
});

test("a deeper file brings back a folder, but nothing brings back a file in an ignored one", () => {
  const rules = { ".gitignore": "gen\n!gen/A.edl", "app/.gitignore": "!gen" };
  expectFiles(repository({ ...rules, ...empty(["gen/A.edl", "app/gen/B.edl"]) }), ["app/gen/B.edl"]);
});

test("`info/exclude` counts, below every `.gitignore`, also from a folder further down", () => {
  const files = { ".git/info/exclude": "*.edl\n!C.edl", ".gitignore": "!A.edl\n/s/D.edl" };
  const folder = repository({ ...files, ...empty(["s/A.edl", "s/B.edl", "s/C.edl", "s/D.edl"]) });
  expectFiles(join(folder, "s"), ["A.edl", "C.edl"]);
  expect(walk(nodeHost, folder).skipped).toEqual([join(folder, "s/B.edl"), join(folder, "s/D.edl")]);
});

test.each([
  ["version 2", [], ["update-index", "--index-version", "2"]],
  ["version 3", [], ["update-index", "--skip-worktree", "A.edl"]],
  ["version 4", [], ["update-index", "--index-version", "4"]],
  ["two files", [], ["update-index", "--split-index"]],
  ["SHA-256", ["--object-format=sha256"], ["status"]],
])("a tracked file is never ignored, with an index in %s", (_, flags, command) => {
  const tracked = ["A.edl", `out/${"long".repeat(40)}/C.edl`, "out/я.edl"];
  const others = ["B.edl", "out/D.edl", "ou/E.edl"];
  const folder = repository(
    { ".gitignore": "?.edl\nou*/", "out/.gitignore": "!*", ...empty([...tracked, ...others]) },
    ...flags,
  );
  git(folder, "add", "--force", ...tracked);
  git(folder, ...command);
  expectFiles(folder, tracked);
});

test("a linked work tree has its own index, and the main one's `info/exclude`", () => {
  const folder = repository({ ".git/info/exclude": "*.edl", "A.edl": "" });
  git(folder, "add", "--force", "A.edl");
  git(folder, "commit", "-m", "a");
  git(folder, "worktree", "add", "tree");
  writeFiles(folder, { "tree/B.edl": "" });
  expectFiles(join(folder, "tree"), ["A.edl"]);
});

test("`core.ignoreCase` is followed", () => {
  const folder = repository({ ".gitignore": "OUT/\nb.EDL", ...empty(["out/A.edl", "B.edl", "C.edl"]) });
  git(folder, "config", "core.ignoreCase", "true");
  expectFiles(folder, ["C.edl"]);
});

test("a repository inside another follows its own rules", () => {
  const folder = repository({
    ".gitignore": "A.edl",
    "sub/.gitignore": "B.edl",
    ...empty(["A.edl", "sub/A.edl", "sub/B.edl"]),
  });
  git(join(folder, "sub"), "init", "--template=");
  expectFiles(join(folder, "sub"), ["A.edl"]);
  expect(walked(folder)).toEqual(["sub/A.edl"]);
});

test("a link is no folder to git, and no ignore file", () => {
  const folder = repository({ rules: "*.edl", "s/A.edl": "", ".gitignore": "one/\ntwo\nB.edl" });
  symlinkSync("../rules", join(folder, "s/.gitignore"));
  expectFiles(folder, ["s/A.edl"]);
  symlinkSync(scratch({ "B.edl": "" }), join(folder, "one"));
  symlinkSync(scratch({ "C.edl": "" }), join(folder, "two"));
  symlinkSync("..", join(folder, "s/loop"));
  expect(walked(folder)).toEqual(["one/B.edl", "s/A.edl"]);
});

test("outside a repository, only the ignore files under the given folder count", () => {
  const host = createMemoryHost({ ".gitignore": "A.edl", "p/.gitignore": "B.edl", ...empty(["p/A.edl", "p/B.edl"]) });
  expect(walk(host, "p").files).toEqual(["p/A.edl"]);
});

test("an ignore file or an index that cannot be read is reported", () => {
  const folder = repository({ ".gitignore": "A.edl", ".git/index": "DIRC\0\0\0\x02\0\0\0\x09", "A.edl": "" });
  expect(walk(nodeHost, folder).unreadable).toEqual([{ path: join(folder, ".git/index"), reason: "it is cut short" }]);
  rmSync(join(folder, ".gitignore"));
  execFileSync("mkfifo", [join(folder, ".gitignore")]);
  expect(walk(nodeHost, folder).unreadable).toEqual([
    { path: join(folder, ".gitignore"), reason: "it is a pipe, a socket or a device" },
  ]);
});

test("no pattern takes long", () => {
  const path = `${"a/".repeat(40)}${"a".repeat(200)}.edl`;
  const host = createMemoryHost({ ".gitignore": `${"*a".repeat(50)}b\n${"**/a/".repeat(30)}b`, [path]: "" });
  expect(walk(host, ".").files).toEqual([path]);
});
