// Projects in which two sizes are both `n`. A cost that grows with their product shows as a hundredfold at ten times `n`.
import { times } from "../support/measure.js";

const each = (n, make) => times(n, make).join("\n");
const filesOf = (n, make) => Object.fromEntries(times(n, make));

const models = ["base", "basic", "flow", "regex", "hashmap", "staticmap", "mic"];
const head = `${models.map((name) => `use nk.${name}._`).join("\n")}
use EDL kl.core.Core
use EDL Einit
use EDL S
execute { grant () }
`;
const answers = "response { grant () }\n";
const oneMethod = "package I interface { M(in UInt32 a); }";
const methods = (n) => `package I interface { ${each(n, (i) => `M${i}(in UInt32 a);`)} }`;
const endpoints = (n) => `task class S endpoints { ${each(n, (i) => `e${i} : I`)} }`;
const components = (n, name) => `task class S components { ${each(n, (i) => `c${i} : ${name}`)} }`;
const clients = (n, rules) => each(n, (i) => `task class C${i}\n${rules(i, `C${i}`)}`);
const tests = (body) => `\nassert { setup { s <- execute dst=S } ${body} }`;
const channels = (n) => ({
  "init.yaml": `entities:\n- name: S\n${each(n, (i) => `- name: C${i}\n  connections: [{id: s, target: S}]`)}\n`,
});

function project(policy, { idl = oneMethod, edl = endpoints(1), ...more } = {}) {
  return {
    "I.idl": idl,
    "S.edl": edl,
    "security.psl": `${head}${policy}${tests("sequence { execute dst=S }")}\n`,
    "init.yaml": "entities:\n- name: S\n",
    "security.goals": 'goal "the server starts" { possible execute dst=S }\n',
    ...more,
  };
}

function machine(name, n) {
  const states = times(n, (i) => `"s${i}"`);
  const steps = times(n - 1, (i) => `"s${i}" : ["s${i + 1}"]`);
  return `policy object ${name} : Flow { type State = ${states.join(" | ")}
  config = {states : [${states}], initial : "s0", transitions : {${steps}}} }
execute { ${name}.init {sid : dst_sid} }\n`;
}

export const shapes = {
  "clients, methods": (n) =>
    project(
      clients(n, (i, c) => `request src=${c} dst=S { grant () } response interface=I method=M${i} { grant () }`),
      { idl: methods(n) },
    ),
  "clients, endpoints": (n) =>
    project(
      clients(n, (i, c) => `request src=${c} dst=S { grant () } response src=S dst=${c} endpoint=e${i} { grant () }`),
      { edl: endpoints(n) },
    ),
  "endpoints, methods": (n) =>
    project(
      answers +
        each(n, (i) => `request dst=S endpoint=e${i} method=M${i} { assert (message.a > 1) }`) +
        each(n, (i) => `request interface=I method=M${i} { assert (message.a > 2) }`),
      { idl: methods(n), edl: endpoints(n) },
    ),
  "channels, endpoints": (n) =>
    project(answers + clients(n, (i, c) => `request src=${c} dst=S endpoint=e${i} { grant () }`), {
      edl: endpoints(n),
      ...channels(n),
    }),
  "channels, denials": (n) =>
    project(
      answers + clients(n, (i, c) => `request dst=S endpoint=e${i + 1} { deny () } request src=${c} { grant () }`),
      { edl: endpoints(n + 1), ...channels(n) },
    ),
  "callers, servers": (n) => project(`${answers}request { grant () }\n${each(n, (i) => `task class C${i} : S`)}`),
  "classes of one description, endpoints": (n) =>
    project(answers + each(n, (i) => `task class C${i} : S request dst=C${i} endpoint=e${i} { grant () }`), {
      edl: endpoints(n),
    }),
  "classes, rules for all": (n) =>
    project(answers + clients(n, (i, c) => `request src=${c} { grant () } request { assert (src_sid != ${i}) }`)),
  "endpoints, nested rules": (n) =>
    project(
      `${answers}request dst=S { ${each(n, (i) => `match endpoint=e${i} { grant () } assert (src_sid != ${i})`)} }`,
      { edl: endpoints(n) },
    ),
  "components, queries": (n) =>
    project(
      each(n, (i) => `security method=c${i}.M${i} { assert (message.a > 1) }`),
      { idl: methods(n), edl: components(n, "K"), "K.cdl": "component K security I" },
    ),
  "SDK components, rules": (n) =>
    project(answers + each(n, (i) => `request dst=S endpoint=c${i}.x { grant () }`), { edl: components(n, "kl.Part") }),
  "parameters, rules": (n) =>
    project(answers + each(n, (i) => `request dst=S endpoint=e0 method=M { assert (message.p${i} > 1) }`), {
      idl: `package I interface { M(${times(n, (i) => `in UInt8 p${i}`)}); }`,
    }),
  "states, rules": (n) =>
    project(
      answers + machine("f", n) + clients(n, (i, c) => `request src=${c} { f.enter {sid : src_sid, state : "s${i}"} }`),
    ),
  "objects, classes": (n) =>
    project(
      answers +
        clients(n, (i, c) => `${machine(`f${i}`, 2)}request src=${c} { f${i}.enter {sid : src_sid, state : "s1"} }`),
    ),
  "keys, rules": (n) =>
    project(`${answers}policy object f : StaticMap { type Value = UInt8
  config = {pool_size : 9, keys : {${times(n, (i) => `"k${i}" : 1`)}}} }
execute { f.init {sid : dst_sid} }
${each(n, (i) => `request { f.set {sid : src_sid, key : "k${i}", value : 1} }`)}`),
  "degrees, categories": (n) =>
    project(`${answers}policy object f : Mic {
  config = {degrees : [${times(n, (i) => `"d${i}"`)}], categories : [${times(n, (i) => `"c${i}"`)}]} }
${clients(n, (i, c) => `execute dst=${c} { f.execute {image : (), target : dst_sid, level : {degree : "d${i}", categories : ["c${i}"]}, levelR : ()} }`)}`),
  "objects, audit profiles": (n) =>
    project(
      answers +
        each(n, (i) => `policy object o${i} : Base {} audit profile p${i} = {0 : {o${i} : {kss : ["denied"]}}}`) +
        each(n, (i) => `request { audit p${i} o${i}.grant () }`),
    ),
  "methods, patterns": (n) =>
    project(
      answers +
        each(
          n,
          (i) => `request interface=I method=M${i} { assert (re.match {text : message.a, pattern : "/a${i}/[a-z]+"}) }`,
        ),
      { idl: methods(n).replaceAll("UInt32", "string<32>") },
    ),
  "sequences, variables": (n) =>
    project(tests(each(n, (i) => `sequence { x${i} <- execute dst=S deny x${i} ~> s : e${i}.M {} }`)), {
      edl: endpoints(n),
    }),
  "test cases, classes": (n) =>
    project(clients(n, () => "") + tests(each(n, (i) => `sequence { c <- execute dst=C${i} deny c ~> s : e0.M {} }`))),
  "imports, types": (n) =>
    project("", {
      idl: `package I ${each(n, (i) => `import P${i}`)} ${each(n, (i) => `typedef T${i} U${i};`)} interface { M(); }`,
      ...filesOf(n, (i) => [`P${i}.idl`, `package P${i} typedef UInt8 T${i};`]),
    }),
  "includes, classes": (n) =>
    project(answers + each(n, (i) => `use p${i}._`), {
      ...filesOf(n, (i) => [`p${i}.psl`, `use EDL C${i} request src=C${i} dst=S { grant () }`]),
      ...filesOf(n, (i) => [`C${i}.edl`, `task class C${i}`]),
    }),
  "goals, classes": (n) =>
    project(
      answers + clients(n, (i, c) => `request src=${c} dst=S endpoint=e0 method=M { assert (message.a > ${i}) }`),
      {
        "security.goals": each(
          n,
          (i) => `goal "g${i}" { never request src=C${i} dst=S endpoint=e0 method=M when (message.a == ${i}) }`,
        ),
      },
    ),
  "solutions, descriptions": (n) => ({
    "I.idl": oneMethod,
    "S.edl": endpoints(1),
    ...filesOf(n, (i) => [`C${i}.edl`, `task class C${i}`]),
    ...filesOf(n, (i) => [`s${i}/security.psl`, `${head}use EDL C${i}${tests("sequence { execute dst=S }")}`]),
    ...filesOf(n, (i) => [`s${i}/init.yaml`, `entities:\n- name: C${i}\n`]),
  }),
};

/** A version for `diff` in which every plain grant has a condition. */
export function narrowed(files) {
  const narrow = (text) => text.replaceAll("{ grant () }", "{ assert (src_sid != 77777) }");
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, narrow(text)]));
}
