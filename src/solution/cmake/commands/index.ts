import type { Handler } from "./handler.js";
import { list } from "./list.js";
import { math } from "./math.js";
import { pathCommands } from "./paths.js";
import { sdkCommands } from "./sdk.js";
import { string } from "./string.js";
import { targetCommands } from "./targets.js";
import { variableCommands } from "./variables.js";

/** The commands that are evaluated, other than those that steer control. */
export const commands: ReadonlyMap<string, Handler> = new Map(
  Object.entries({ list, math, string, ...pathCommands, ...sdkCommands, ...targetCommands, ...variableCommands }),
);
