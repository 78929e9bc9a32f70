import { join } from "node:path";
import { type Command, Option } from "commander";
import { packageRoot } from "../package-root.js";
import { version } from "../version.generated.js";

export function addLanguageServer(program: Command): void {
  program
    .command("lsp")
    .description("serve an editor through the Language Server Protocol")
    .option("--stdio", "talk on standard input and output, which is the only way")
    // The protocol has clients pass this. The server's library reads it, and ends when that process does.
    .addOption(new Option("--clientProcessId <pid>").hideHelp())
    .action(async () => {
      const { serve } = await import("../../editor/server.js");
      serve({ version, workerPath: join(packageRoot(), "dist/editor-worker.js") });
    });
}
