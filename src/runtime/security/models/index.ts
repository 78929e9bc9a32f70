export { Base } from "./base.js";
export { Flow } from "./flow.js";
export { HashSet } from "./hash-set.js";
export { Mic } from "./mic.js";
export { Regex } from "./regex.js";
export { SharedFlow } from "./shared-flow.js";
export { StaticMap } from "./static-map.js";
