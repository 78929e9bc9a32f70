import { flow, sharedFlow } from "./flow.js";
import { hashSet } from "./hash-set.js";
import { mic } from "./mic.js";
import type { ModelFactory } from "./model.js";
import { regex } from "./regex.js";
import { staticMap } from "./static-map.js";

/** By the name of the class that holds a model's state at run time. */
export const symbolicModels: Record<string, ModelFactory> = {
  // No decision depends on the audit level.
  Base: () => ({ rules: { setLevel: () => true }, readOnly: ["setLevel"] }),
  Flow: flow,
  HashSet: hashSet,
  Mic: mic,
  Regex: regex,
  SharedFlow: sharedFlow,
  StaticMap: staticMap,
};
