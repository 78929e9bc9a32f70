import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, openSync, readlinkSync } from "node:fs";
import type { Duplex } from "node:stream";
import { type Descriptors, fileSystemOf, temporaryFolder } from "./file-system.js";
import { hardLimit, heapFlag } from "./memory.js";
import type { NodeFiles } from "./node-files.js";
import type { Walls } from "./walls.js";

/** Opens a name without reading what it names. */
const pathOnly = 0o1000_0000;
const nobody = "65534";
/** The task's five pipes come first. None of the host's own descriptors reaches it, not even `/dev/null`. */
const taskPipes = 5;

const isolation = [
  ...["user", "pid", "ipc", "uts", "cgroup-try"].map((name) => `--unshare-${name}`),
  ...["--disable-userns", "--cap-drop", "ALL", "--uid", nobody, "--gid", nobody, "--hostname", "localhost"],
  ...["--new-session", "--die-with-parent", "--clearenv"],
];

/** What is the same for every task. */
export interface Bubblewrap {
  readonly path: string;
  readonly node: NodeFiles;
  readonly filter: Uint8Array | undefined;
}

export interface Sandbox {
  /** Bubblewrap's process outside. */
  readonly child: ChildProcess;
  /** Brings JSON with the number of the first process inside. */
  readonly info: Duplex | undefined;
}

/** Each is a pipe with its content, a pipe to read from, or a descriptor to hand on. */
class Extras implements Descriptors {
  readonly list: (string | Uint8Array | undefined | number)[] = [];

  add(extra: string | Uint8Array | undefined | number): string {
    return String(taskPipes + this.list.push(extra) - 1);
  }

  empty(): string {
    return this.add("");
  }

  pinned(path: string): string {
    const descriptor = openSync(path, pathOnly);
    const number = this.add(descriptor);
    if (readlinkSync(`/proc/self/fd/${descriptor}`) !== path) throw new Error(`\`${path}\` has become a link`);
    return number;
  }
}

/** Runs Node inside the walls. Throws when they cannot be built as planned. */
export function startSandbox(
  { path, node, filter }: Bubblewrap,
  walls: Walls,
  args: readonly string[],
  env: Readonly<Record<string, string>>,
): Sandbox {
  const { hasNetwork, memory } = walls;
  const extras = new Extras();
  try {
    const info = extras.add(undefined);
    const variables = Object.entries({ HOME: temporaryFolder, ...node.env, ...env });
    const options = [
      ...isolation,
      ...(hasNetwork ? [] : ["--unshare-net"]),
      ...(filter ? ["--seccomp", extras.add(filter)] : []),
      ...["--info-fd", info],
      ...variables.flatMap((pair) => ["--setenv", ...pair]),
      ...fileSystemOf(walls, hasNetwork ? [...node.mounts, ...node.networkMounts] : node.mounts, extras),
    ];
    // A zero would end its option, and what follows it would be the next.
    if (options.some((it) => it.includes("\0"))) throw new Error("a variable or a path holds a zero byte");
    // Through a pipe, since any user can read a command line.
    const hidden = ["--args", extras.add(options.map((it) => `${it}\0`).join(""))];
    const [limit, flags] = memory === undefined ? [[], []] : [hardLimit(memory), [heapFlag(memory)]];
    const [command = path, ...rest] = [...limit, path, ...hidden, "--", process.execPath, ...flags, ...args];
    const stdio = [...new Array<undefined>(taskPipes), ...extras.list].map((it) =>
      typeof it === "number" ? it : "pipe",
    );
    const child = spawn(command, rest, { cwd: "/", env: {}, stdio, detached: true });
    // A process that could not be created may have no pipes.
    const pipes = (child.pid === undefined ? [] : child.stdio) as (Duplex | null)[];
    extras.list.forEach((content, index) => {
      const pipe = pipes[taskPipes + index]?.on("error", () => undefined);
      if (content !== undefined) pipe?.end(content).resume();
    });
    return { child, info: pipes[Number(info)] ?? undefined };
  } finally {
    for (const extra of extras.list) if (typeof extra === "number") closeSync(extra);
  }
}
