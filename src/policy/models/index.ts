import { base } from "./base.js";
import { bool } from "./bool.js";
import { flow2Family, flowFamily } from "./families.js";
import { flow } from "./flow.js";
import { hashSet } from "./hash-set.js";
import { math } from "./math.js";
import { mic } from "./mic.js";
import type { Model } from "./model.js";
import { pred } from "./pred.js";
import { regex } from "./regex.js";
import { staticMap } from "./static-map.js";
import { struct } from "./struct.js";

export const models: readonly Model[] = [base, pred, bool, math, struct, regex, hashSet, staticMap, flow, mic];

/** The models of security.cfg, which PSL cannot name. */
export const familyModels: readonly Model[] = [base, flowFamily, flow2Family];
