// Whether this machine can confine a task, and what to do if not.
import { once } from "node:events";
import { accessSync, constants } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { type Bubblewrap, startSandbox } from "./bubblewrap.js";
import { findNodeFiles } from "./node-files.js";
import { systemCallFilter } from "./system-calls.js";

export interface Obstacle {
  readonly cause: string;
  readonly remedy: string;
}

const remedies: readonly (readonly [RegExp, string])[] = [
  [/Unknown option/, "install bubblewrap 0.10 or later, or the package of Debian 12"],
  [/mount proc/, "a container must leave /proc unmasked: with Docker, `--security-opt systempaths=unconfined`"],
  [/NETLINK/i, "under systemd, add AF_NETLINK to `RestrictAddressFamilies`"],
];
const usualRemedy =
  "let this user create user namespaces: see the sysctls `user.max_user_namespaces`, " +
  "`kernel.unprivileged_userns_clone` and `kernel.apparmor_restrict_unprivileged_userns`, " +
  "or a container's seccomp and AppArmor profiles";

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** What went wrong when Node was started inside the narrowest walls. */
async function trial(bubblewrap: Bubblewrap): Promise<string | undefined> {
  const walls = { cwd: "/", mounts: [], links: [], guarded: [], hasNetwork: false, memory: undefined };
  const { child } = startSandbox(bubblewrap, walls, ["--version"], {});
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) child[name]?.on("data", (it) => (printed[name] += String(it)));
  const [status, signal] = (await once(child, "close")) as [number | null, string | null];
  if (status === 0 && printed.stdout.trim() === process.version) return undefined;
  return (
    printed.stderr.trim().split("\n")[0] ||
    `bubblewrap ended with ${signal ?? `status ${status ?? 0}`}, and ran nothing`
  );
}

export async function findBubblewrap(): Promise<Bubblewrap | Obstacle> {
  if (process.platform !== "linux")
    return { cause: "confinement needs Linux", remedy: "run the solution in a Linux container or virtual machine" };
  const folders = (process.env.PATH ?? "/usr/bin").split(delimiter).filter((folder) => isAbsolute(folder));
  const path = folders.map((folder) => join(folder, "bwrap")).find(isExecutable);
  if (path === undefined)
    return { cause: "`bwrap` is not on the PATH", remedy: "install bubblewrap, as with `apt-get install bubblewrap`" };
  const bubblewrap = { path, node: findNodeFiles(), filter: systemCallFilter() };
  const cause = await trial(bubblewrap).catch(String);
  if (cause === undefined) return bubblewrap;
  return { cause, remedy: remedies.find(([pattern]) => pattern.test(cause))?.[1] ?? usualRemedy };
}
