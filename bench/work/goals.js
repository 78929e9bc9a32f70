// 1,000 rules over ten Flow objects, and twenty goals on them.
import { times } from "../support/measure.js";
import { rulesOf, solutionOf } from "./rules.js";

const states = ["idle", "open", "busy", "done"];
const quoted = (names) => names.map((name) => `"${name}"`).join(", ");
const machine = (index) => `policy object session${index} : Flow {
  type State = ${quoted(states).replaceAll(",", " |")}
  config = {states : [${quoted(states)}], initial : "idle",
    transitions : {"idle" : ["open"], "open" : ["busy", "idle"], "busy" : ["done", "open"], "done" : ["idle"]}}
}`;

/** Every client has a session with each of the ten servers. They come in threes, each opened only while the one before it is. */
function flowRules({ dst, method, endpoint }) {
  const index = Number(dst.slice("Server".length));
  const enter = (state) => `session${index}.enter {sid : src_sid, state : "${state}"}`;
  const allow = (at, allowed) => `session${at}.allow {sid : src_sid, states : [${quoted(allowed)}]}`;
  if (endpoint === "second") return allow(index, ["open", "busy"]);
  const earlier = index % 3 > 0 ? allow(index - 1, ["open", "busy"]) : "";
  return (
    { M0: `${earlier} ${enter("open")}`, M1: enter("busy"), M2: enter("done"), M3: enter("idle") }[method] ??
    allow(index, ["busy"])
  );
}

function goalsOf(index) {
  const [server, other] = [`Server${index}`, (index + 3) % 10];
  const call = (method, endpoint = "first") => `request src=c dst=${server} endpoint=${endpoint} method=${method}`;
  const both = `session${index}.is {sid : c, state : "done"} && session${other}.is {sid : c, state : "busy"}`;
  const second = [
    `for c : Client${index} { possible state when (${both}) }`,
    `{ never request dst=${server} method=M4 when (message.value > 2000) }`,
    `for c : Client${index} { ${call("M2")} only after ${call("M1")} until ${call("M3")} }`,
  ];
  return [
    `goal "order ${index}" for c : Client${index} { ${call("M1", "second")} only after ${call("M0")} until ${call("M3")} }`,
    `goal "other ${index}" ${second[index % 3]}`,
  ];
}

export function goalsSolution() {
  const rules = rulesOf(1000);
  const starts = times(
    10,
    (index) => `execute dst=Client${index} { ${times(10, (at) => `session${at}.init {sid : dst_sid}`).join(" ")} }`,
  );
  const files = solutionOf(
    rules,
    ["use nk.flow._", ...times(10, machine), "execute { grant () }", ...starts].join("\n"),
  );
  let next = 0;
  return {
    ...files,
    "security.psl": files["security.psl"].replace(/(?<=message\.value < \d+\))/g, () => ` ${flowRules(rules[next++])}`),
    "security.goals": times(10, goalsOf).flat().join("\n"),
  };
}
