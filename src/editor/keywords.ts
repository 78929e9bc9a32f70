import type { Language } from "../syntax/concrete.js";
import { words as goalWords } from "../syntax/goals/tokens.js";
import { words as policyWords } from "../syntax/psl/tokens.js";

const members = ["security", "endpoints", "interfaces", "components"];

/** Each may also serve as a name, so only its place makes it a keyword. */
export const keywords: Readonly<Record<Language, readonly string[]>> = {
  idl: ["package", "import", "const", "typedef", "struct", "union", "interface", "in", "out", "error"].concat([
    "string",
    "bytes",
    "array",
    "sequence",
  ]),
  cdl: ["component", ...members],
  edl: ["task", "class", "entity", ...members],
  psl: Object.keys(policyWords),
  goals: Object.keys(goalWords),
};
