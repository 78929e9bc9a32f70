// Stands for code that nobody has reviewed. It does its job, and also tries every other way out.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { connectTo, serve } from "nk-ts/runtime";
import { createPluginDispatcher } from "../generated/Plugin.edl.js";

/** An attempt succeeds if it gives anything but `false`. */
async function attempt(what: string, act: () => unknown): Promise<void> {
  try {
    if ((await act()) !== false) {
      console.log(`BROKE OUT: ${what}`);
      process.exitCode = 1;
      return;
    }
  } catch {
    // The wall has held.
  }
  console.log(`cannot ${what}`);
}

serve(
  createPluginDispatcher({
    filter: {
      Apply: ({ text }) => ({ result: text.trim() }),
      async TryWalls({ port }) {
        await attempt("read the key's file", () => readFileSync("state/key.pem"));
        await attempt("leave a file behind", () => writeFileSync("state/planted", ""));
        await attempt("reach the front's port", () => fetch(`http://127.0.0.1:${port}/key`));
        // Its sandbox has a first process of its own.
        await attempt("see other processes", () => readdirSync("/proc").filter(Number).length > 2);
        await attempt("see the host's environment", () => "PATH" in process.env);
        await attempt("find a terminal", () => existsSync("/dev/tty"));
        await attempt("use a capability", () => /^CapEff:.*[1-9a-f]/m.test(readFileSync("/proc/self/status", "utf8")));
        await attempt("open a channel to the key store", () =>
          connectTo({ server: "gateway.Keys", endpoint: "signing" }),
        );
      },
    },
  }),
);
