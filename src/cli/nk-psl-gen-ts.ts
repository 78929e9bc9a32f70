import { moduleGenerator } from "./commands/nk-psl-gen-ts.js";
import { runProgram } from "./program.js";

void runProgram(moduleGenerator());
