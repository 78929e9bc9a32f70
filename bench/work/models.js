// For each model with state, and for Regex: a policy whose one rule uses it, and two events that alternate.
const start = "execute { grant () }\nexecute dst=Server";

const policies = {
  Flow: `use nk.flow._
    policy object it : Flow { type State = "a" | "b" config = { states : ["a", "b"], initial : "a", transitions : { "a" : ["b"], "b" : ["a"] } } }
    ${start} { it.init {sid : dst_sid} }
    request interface=Api method=First { it.enter {sid : dst_sid, state : "b"} }
    request interface=Api method=Second { it.enter {sid : dst_sid, state : "a"} }`,
  HashSet: `use nk.hashmap._
    policy object it : HashSet { type Entry = UInt32 config = { set_size : 8, pool_size : 1 } }
    ${start} { it.init {sid : dst_sid} }
    request interface=Api method=First { it.add {sid : dst_sid, entry : message.value} }
    request interface=Api method=Second { assert (it.contains {sid : dst_sid, entry : message.value}) it.remove {sid : dst_sid, entry : message.value} }`,
  StaticMap: `use nk.staticmap._
    policy object it : StaticMap { type Value = UInt32 config = { keys : { "a" : 0, "b" : 0 }, pool_size : 1 } }
    ${start} { it.init {sid : dst_sid} }
    request interface=Api method=First { it.set {sid : dst_sid, key : "a", value : message.value} it.commit {sid : dst_sid} }
    request interface=Api method=Second { assert (it.get {sid : dst_sid, key : "a"} == message.value) }`,
  Mic: `use nk.mic._
    policy object it : Mic { config = { degrees : ["low", "high"], categories : ["net"] } }
    ${start} { it.execute {target : dst_sid, image : (), level : "high", levelR : "low"} }
    request interface=Api method=First { it.call {source : src_sid, target : dst_sid} }
    request interface=Api method=Second { it.invoke {source : src_sid, target : dst_sid} }`,
  Regex: `use nk.regex._
    ${start} { grant () }
    request interface=Api method=First { assert (re.match {text : message.path, pattern : "/var/log/[a-z]+\\\\.log"}) }
    request interface=Api method=Second { deny (re.match {text : message.path, pattern : ".*\\\\.\\\\..*"}) }`,
};

export const modelSolutions = Object.entries(policies).map(([model, policy]) => {
  const parameters = model === "Regex" ? "in string<64> path" : "in UInt32 value";
  const files = {
    "Api.idl": `package Api interface { First(${parameters}); Second(${parameters}); }`,
    "Server.edl": "task class Server endpoints { api : Api }",
    "security.psl": `use nk.basic._ use EDL Server\n${policy}`,
  };
  return { model, files };
});
