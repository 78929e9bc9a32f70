import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { PolicyText } from "./policy-text.js";

/** An unset variable has a line to itself or is part of an include's name, so the policy may include any file. */
export function mayLackIncludes({ unsetVariables, opaqueIncludes }: PolicyText): boolean {
  return (
    unsetVariables.some(({ line }) => line !== undefined) ||
    opaqueIncludes.some(({ name }) => hasUnsetVariable(name.text))
  );
}
