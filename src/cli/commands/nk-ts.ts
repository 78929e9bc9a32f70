import { join } from "node:path";
import type { Command } from "commander";
import { packageRoot } from "../package-root.js";
import { createProgram } from "../program.js";
import { addBuild } from "./build.js";
import { addBundle } from "./bundle.js";
import { addCheck } from "./check.js";
import { addDescribe } from "./describe.js";
import { addDiff } from "./diff.js";
import { addExplain } from "./explain.js";
import { addFormat } from "./fmt.js";
import { addReport } from "./report.js";
import { addInit } from "./init.js";
import { addLanguageServer } from "./lsp.js";
import { addRun } from "./run.js";
import { addSolutions } from "./solutions.js";
import { addTest } from "./test.js";
import { addTighten } from "./tighten.js";
import { addVerify } from "./verify.js";

const groups = {
  "Check and test a project:": [addCheck, addTest, addSolutions],
  "Prove, question and narrow its policy:": [addVerify, addDiff, addTighten, addExplain, addReport],
  "Build and run TypeScript programs:": [addInit, addBuild, addRun, addBundle],
  "Edit and inspect descriptions:": [addFormat, addLanguageServer, addDescribe],
};

/** Each subcommand declares its flags here and now, and loads its part of the compiler only when it runs. */
export function solutionTool(): Command {
  const program = createProgram("nk-ts", "Check, test, prove and run a KasperskyOS solution.")
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText("after", () => `\nThe manual starts at ${join(packageRoot(), "README.md")}`);
  for (const [heading, adders] of Object.entries(groups)) {
    program.commandsGroup(heading);
    for (const add of adders) add(program);
  }
  return program.commandsGroup("Help:").helpCommand("help [command]", "show a command's arguments and flags");
}
