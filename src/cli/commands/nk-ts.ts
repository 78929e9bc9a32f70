import type { Command } from "commander";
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

/** Each subcommand declares its flags here and now, and loads its part of the compiler only when it runs. */
export function solutionTool(): Command {
  const program = createProgram("nk-ts", "Check, test, explain and run a KasperskyOS solution.");
  for (const add of [
    addCheck,
    addSolutions,
    addTest,
    addVerify,
    addBuild,
    addRun,
    addBundle,
    addInit,
    addExplain,
    addReport,
    addDiff,
    addTighten,
    addDescribe,
    addFormat,
    addLanguageServer,
  ])
    add(program);
  return program;
}
