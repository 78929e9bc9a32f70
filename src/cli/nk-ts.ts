import { solutionTool } from "./commands/nk-ts.js";
import { runProgram } from "./program.js";

void runProgram(solutionTool());
