import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node";
import { root, scratch, writeFiles } from "../support/scratch.js";

const timeout = 600_000;
const base = realpathSync(mkdtempSync(join(tmpdir(), "nk-ts-install-")));
const repository = join(base, "repository");
const tsc = join(root, "node_modules/typescript/bin/tsc");
const majors = [20, 22, 24];
let packed;

/** As in a user's shell: without what `npm run` adds, which would point npm and Node at this checkout. */
const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|NODE_|VITEST)/.test(name),
  ),
);

const envWith = (path: string[]) => ({ ...cleanEnv, PATH: [...path, process.env.PATH].join(delimiter) });

function shell(command: string, cwd: string, path: string[] = []) {
  const env = envWith(path);
  const { status, stdout, stderr } = spawnSync("sh", ["-c", command], { cwd, env, encoding: "utf8" });
  expect(status, `${command}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

function folder(name: string, files = {}) {
  mkdirSync(join(base, name), { recursive: true });
  writeFiles(join(base, name), files);
  return join(base, name);
}

const nodeOf = (major) => join(base, `node${major}/node_modules/node-${process.platform}-${process.arch}/bin`);

beforeAll(() => {
  // The working tree rather than its last commit, so that the test sees what is being worked on.
  const files = execFileSync("git", ["ls-files", "-coz", "--exclude-standard"], { cwd: root, encoding: "utf8" }).split(
    "\0",
  );
  for (const file of files.filter((it) => it !== "" && existsSync(join(root, it))))
    cpSync(join(root, file), join(repository, file));
  shell(
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test",
    repository,
  );
  [packed] = JSON.parse(shell(`npm pack --ignore-scripts --json --pack-destination "${base}"`, root));
  for (const major of majors)
    shell(
      `npm install --prefer-offline node-${process.platform}-${process.arch}@${major}`,
      folder(`node${major}`, { "package.json": "{}" }),
    );
}, timeout);

afterAll(() => rmSync(base, { recursive: true, force: true }), timeout);

test(
  "the package passes publint and ships only what it needs",
  async () => {
    const { messages } = await publint({ pkgDir: root, level: "warning", pack: "npm" });
    expect(messages).toEqual([]);
    const shipped =
      /^(bin\/([\w-]+\.js|package\.json)|dist\/(chunks\/)?[\w.-]+\.(c?js|d\.ts|txt)|cmake\/.*|grammars\/.*|schemas\/.*|docs\/[\w-]+\.(md|png)|(README|CHANGELOG)\.md|package\.json)$/;
    expect(packed.files.map(({ path }) => path).filter((path) => !shipped.test(path))).toEqual([]);
    expect(packed.files.map(({ path }) => path)).toEqual(expect.arrayContaining(["CHANGELOG.md", "docs/commands.md"]));
  },
  timeout,
);

/** Ranges of values cannot factor 899, so this goal goes to z3. */
const till = {
  "Pay.idl": "package Pay interface { Buy(in UInt16 price, in UInt16 count); }",
  "Till.edl": "task class Till endpoints { pay : Pay }",
  "security.psl": `use nk.basic._ use EDL Till task class Buyer execute { grant () }
    request src=Buyer dst=Till endpoint=pay method=Buy { assert (message.price * message.count == 899) }`,
  "security.goals": `goal "bulk" { possible request method=Buy when (message.price > message.count && message.count > 1) }`,
};

/** The titles of the code lenses that an installed language server gives for the goals of `till`. */
async function verdictsInEditor(path: string[]) {
  const folder = scratch(till);
  const child = spawn("nk-ts", ["lsp", "--stdio"], { env: envWith(path), stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void child.kill());
  const exited = once(child, "exit");
  const connection = createMessageConnection(child.stdout, child.stdin);
  connection.listen();
  const capabilities = { textDocument: { codeLens: {} } };
  await connection.sendRequest("initialize", { processId: null, rootUri: pathToFileURL(folder).href, capabilities });
  await connection.sendNotification("initialized", {});
  const uri = pathToFileURL(join(folder, "security.goals")).href;
  const textDocument = { uri, languageId: "goals", version: 1, text: till["security.goals"] };
  await connection.sendNotification("textDocument/didOpen", { textDocument });
  const lenses = await connection.sendRequest("textDocument/codeLens", { textDocument: { uri } });
  await connection.sendRequest("shutdown");
  await connection.sendNotification("exit");
  expect(await exited).toEqual([0, null]);
  return lenses.map(({ command }) => command.title);
}

const ways = {
  "the tarball": () => {
    const project = folder("tarball", { "package.json": "{}" });
    shell(`npm install --prefer-offline "${join(base, packed.filename)}"`, project);
    return { project, bin: join(project, "node_modules/.bin") };
  },
  "the tarball, globally": () => {
    shell(
      `npm install --prefer-offline --global --prefix "${folder("prefix")}" "${join(base, packed.filename)}"`,
      base,
    );
    return { project: folder("empty"), bin: join(base, "prefix/bin") };
  },
  "a git URL": () => {
    const project = folder("git", { "package.json": "{}" });
    shell(`npm install --prefer-offline "git+${pathToFileURL(repository)}"`, project);
    return { project, bin: join(project, "node_modules/.bin") };
  },
};

describe.each(Object.entries(ways))("installed from %s", (way, install) => {
  // A global install holds the same files as a local one.
  const versions = way.endsWith("globally") ? majors.slice(0, 1) : majors;
  let project, bin;
  beforeAll(() => void ({ project, bin } = install()), timeout);

  test.each(versions)(
    "all four commands work on Node %i",
    (major) => {
      const inShell = (command) => shell(command, project, [nodeOf(major), bin]);
      const demo = `demo${major}`;
      expect(inShell("node --version")).toMatch(new RegExp(`^v${major}\\.`));
      expect(inShell(`nk-ts init ${demo} && nk-ts test ${demo} && nk-ts run ${demo}`)).toMatch(
        /2 passed, 0 failed[^]*Hello, world/,
      );
      inShell(
        `nk-gen-ts -o ${demo}/out ${demo}/Server.edl && nk-psl-gen-ts -o ${demo}/out/ksm.ts ${demo}/security.psl && einit-ts -o ${demo}/out/einit.ts ${demo}/init.yaml`,
      );
      expect(readdirSync(join(project, demo, "out"))).toEqual(
        expect.arrayContaining(["Server.edl.ts", "ksm.ts", "einit.ts"]),
      );
      expect(
        inShell(
          `nk-ts report --format json ${demo} && nk-ts report ${demo} -o ${demo}/report.html && cat ${demo}/report.html`,
        ),
      ).toContain("<svg");
    },
    timeout,
  );

  test.each(versions)(
    "the prover loads z3, from the command and from the language server, on Node %i",
    async (major) => {
      const path = [nodeOf(major), bin];
      const output = shell("NODE_DEBUG=module nk-ts verify 2>loaded && grep -c z3-solver loaded", scratch(till), path);
      expect(output).toMatch(/price : 31, count : 29[^]*1 proved, 0 violated, 0 unknown/);
      expect(await verdictsInEditor(path)).toEqual([expect.stringMatching(/^proved/)]);
    },
    timeout,
  );

  test(
    "a new solution type-checks, the package's own declarations included, and can call the compiler",
    () => {
      shell("nk-ts init typed", project, [bin]);
      const program =
        'import { check } from "nk-ts";\nimport { runSolution } from "nk-ts/kernel";\nprocess.stdout.write(`${check(["."]).ok} ${typeof runSolution}`);\n';
      writeFiles(project, { "typed/src/uses.ts": program, "typed/uses.js": program });
      const typed = join(project, "typed");
      expect(shell(`node "${tsc}" --skipLibCheck false && node uses.js`, typed, [dirname(process.execPath)])).toBe(
        "true function",
      );
    },
    timeout,
  );
});
