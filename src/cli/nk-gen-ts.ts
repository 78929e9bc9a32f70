import { transportGenerator } from "./commands/nk-gen-ts.js";
import { runProgram } from "./program.js";

void runProgram(transportGenerator());
