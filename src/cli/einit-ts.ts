import { einitGenerator } from "./commands/einit-ts.js";
import { runProgram } from "./program.js";

void runProgram(einitGenerator());
