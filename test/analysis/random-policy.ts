import fc from "fast-check";
import { expect } from "vitest";
import { instantiate } from "../../src/operations/instantiate.js";
import { createMemoryHost } from "../../src/index.js";
import { decideCase, type EncodedCase } from "../../src/runtime/security/pal.js";
import { openSolution } from "../../src/solution/open.js";
import { errorsOf, lab } from "../support/compile.js";
import { effort } from "../support/effort.js";

export const settings = (numRuns: number) => ({ seed: 8, numRuns: numRuns * effort });
export const timeout = effort > 1 ? 0 : undefined;

const prelude = `use lab.classes._ use nk.flow._ use nk.regex._ use nk.hashmap._ use EDL kl.VfsNet use EDL far.Away
policy object door : Flow { type State = "a" | "b"
  config = { states : ["a", "b"], initial : "a", transitions : { "a" : ["b"], "b" : ["a"] } } }
policy object seen : HashSet { type Entry = UInt32 config = { set_size : 2, pool_size : 8 } }
execute { door.init {sid : dst_sid} seen.init {sid : dst_sid} }
`;

const plain = [
  ...[
    "grant ()",
    "grant ()",
    "grant ()",
    "grant ()",
    "deny ()",
    "assert (1 < 2)",
    "deny (src_sid >= 0)",
    "set_level (1)",
  ],
  ...["assert (src_sid & 1 == 0)", "assert (size ([src_sid * 0xFFFFFFFFFFFFFFFF]) == 1)"],
  ...['door.enter {sid : src_sid, state : "b"}', 'door.enter {sid : src_sid, state : "a"}'],
  ...['door.allow {sid : src_sid, states : ["a"]}', "door.fini {sid : src_sid}", "seen.add {sid : src_sid, entry : 1}"],
  ...["assert (seen.contains {sid : src_sid, entry : 1})", "assert (seen.contains {sid : 7, entry : 1} || 1 == 1)"],
  ...['choice (door.query {sid : src_sid}) { "a" : grant () }', "choice (door.query {sid : 7}) { _ : grant () }"],
];
const comparison = fc
  .tuple(
    fc.constantFrom("message.slot", "message.delta"),
    fc.constantFrom("<", "<=", ">", ">=", "==", "!="),
    fc.nat(2),
    fc.boolean(),
  )
  .map(([field, operator, value, flip]) => (flip ? `${value} ${operator} ${field}` : `${field} ${operator} ${value}`));
const condition = fc.oneof(
  comparison,
  fc.tuple(comparison, fc.constantFrom("&&", "||", "==>"), comparison).map((parts) => parts.join(" ")),
  fc.constantFrom("message.stamp + 1 > 0", "[1, 2].[message.slot] > 0"),
);
const readers = {
  Put: fc.tuple(fc.constantFrom("assert", "deny"), condition).map(([rule, test]) => `${rule} (${test})`),
  Find: fc.constantFrom(
    'assert (re.match {text : message.name, pattern : "a.*"})',
    'choice (re.select {text : message.name}) { "a" : grant () _ : grant () }',
    'choice (re.select {text : message.name}) { "a" : deny () }',
    'choice (re.select {text : message.name}) { "a.*" : grant () "ab" : deny () }',
    'choice (re.select {text : message.name}) { "ab" : deny () "a.*" : grant () }',
  ),
  Batch: fc.constantFrom("assert (message.key.index >= 0)", "assert (message.ranges.[0].to >= 0)"),
};
const served = [
  ...["", "", "", "@=lab.Server", "@=lab.Server", "@=lab.Server endpoint=front", "component=lab.Shelf"],
  ...["interface=lab.Store", "interface=lab.Store method=Put", "@=lab.Server endpoint=left.store method=Find"],
  ...[
    "@=kl.VfsNet",
    "@=kl.VfsNet endpoint=net",
    "@=kl.VfsNet endpoint=net method=Send",
    "@=kl.VfsNet interface=kl.Net",
  ],
  ...["@=kl.core.Core", "@=kl.core.Core endpoint=vmm.VMM method=Map", "@=kl.core.Core", "@=far.Away"],
  ...["component=lab.Shelf", "interface=kl.Net", "component=kl.Part", "@=kl.VfsNet interface=lab.Store"],
  "@=kl.core.Core component=lab.Shelf",
];
const client = fc.constantFrom("", "", "%=lab.Client", "%=lab.Guest");
const bodyOf = (rule: fc.Arbitrary<string>) => fc.array(rule, { minLength: 1, maxLength: 2 }).map((it) => it.join(" "));
const anyBody = bodyOf(fc.constantFrom(...plain));

function binding(kind: string, selectors: string, body: string) {
  const [server, other] = kind === "request" ? ["dst", "src"] : ["src", "dst"];
  return `${kind} ${selectors.replace("@", server).replace("%", other)} { ${body} }`;
}

export const anyBinding = fc.oneof(
  {
    weight: 6,
    arbitrary: fc
      .tuple(fc.constantFrom("request", "request", "response", "error"), client, fc.constantFrom(...served), anyBody)
      .map(([kind, who, what, body]) => binding(kind, `${who} ${what}`, body)),
  },
  {
    weight: 4,
    arbitrary: fc
      .constantFrom("Put", "Put", "Find", "Batch")
      .chain((method) => fc.tuple(client, fc.constant(method), bodyOf(readers[method])))
      .map(([who, method, body]) => binding("request", `${who} interface=lab.Store method=${method}`, body)),
  },
  fc
    .tuple(fc.constantFrom("", "src=lab.Server", "method=left.Start", "src=kl.VfsNet method=Hello"), anyBody)
    .map(([selectors, body]) => `security ${selectors} { ${body} }`),
  fc.constantFrom("execute src=Einit { grant () }", "execute src=lab.Guest { deny () }"),
);
export const anyPutBinding = bodyOf(readers.Put).map((body) =>
  binding("request", "interface=lab.Store method=Put", body),
);
const states = fc.subarray(['"a"', '"b"']);
const { statement: anyStateReader } = fc.letrec<{ statement: string }>((tie) => ({
  statement: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom("grant ()", "deny ()", "assert (message.slot < 1)", "assert (message.slot < 2)"),
    states.map((some) => `door.allow {sid : src_sid, states : [${some.join()}]}`),
    {
      weight: 4,
      arbitrary: fc
        .tuple(fc.subarray(['"a"', '"b"', "_"], { minLength: 1 }), tie("statement"), tie("statement"))
        .map(([labels, ...bodies]) => labels.map((label, at) => `${label} : { ${bodies[at % 2]} }`))
        .map((arms) => `choice (door.query {sid : src_sid}) { ${arms.join(" ")} }`),
    },
  ),
}));
/** Two versions of a policy in which `Put` depends on a state that other requests change. */
export const anyStateEdit = fc
  .tuple(anyStateReader, anyStateReader, fc.constantFrom("", "grant ()"))
  .map(([a, b, rest]) => {
    const version = (body: string) => [
      "execute { grant () }",
      'request interface=lab.Store method=Open { door.enter {sid : src_sid, state : "b"} }',
      'request interface=lab.Store method=Batch { door.enter {sid : src_sid, state : "a"} }',
      `request interface=lab.Store method=Put { ${body} ${rest} }`,
    ];
    return [version(a), version(b)] as const;
  });
const anyServedRules = fc
  .array(fc.tuple(fc.constantFrom(...served.filter((it) => /interface=|component=/.test(it))), anyBody), {
    maxLength: 3,
  })
  .map((some) => some.map(([selectors, body]) => binding("request", selectors, body)));
/** Two versions of a policy that grants broadly, and differs in what it says of undescribed endpoints. */
export const anyOpaqueEdit = fc
  .tuple(anyServedRules, anyServedRules, anyServedRules)
  .map(([kept, ...own]) => own.map((rules) => ["execute { grant () }", "request { grant () }", ...kept, ...rules]));
/** Patterns that overlap, in any order. */
export const anySelectBinding = fc
  .tuple(
    fc.shuffledSubarray(['"a"', '"a.*"', '"."'], { minLength: 1 }),
    fc.constantFrom("", "_ : grant ()", "_ : deny ()"),
    fc.infiniteStream(fc.constantFrom("grant ()", "deny ()")),
  )
  .map(([labels, last, rules]) => `${labels.map((label) => `${label} : ${rules.next().value}`).join(" ")} ${last}`)
  .map((arms) => `request interface=lab.Store method=Find { choice (re.select {text : message.name}) { ${arms} } }`);
export const anyBindings = fc.array(anyBinding, { minLength: 1, maxLength: 8, size: "max" });

/** The first binding is on this line, and each has one. */
export const firstLine = prelude.split("\n").length;

function filesOf(bindings: readonly string[]) {
  return { ...lab, "security.psl": prelude + bindings.join("\n") };
}

export function load(bindings: readonly string[]) {
  return loadChecked(bindings).policy;
}

export function loadChecked(bindings: readonly string[]) {
  const project = openSolution(
    "security.psl",
    { host: createMemoryHost(filesOf(bindings)), externals: ["far.Away"] },
    false,
  );
  const checked = project.plain.policies.load("security.psl");
  expect(errorsOf(project.finish().diagnostics)).toEqual([]);
  return checked;
}

const messages = [
  ...[0, 1, 2, 3].flatMap((slot) => [-1, 0, 1, 2, 3].map((delta) => `Put {slot : ${slot}, delta : ${delta}}`)),
  ...["Put {stamp : 0xFFFFFFFFFFFFFFFF}", 'Find {name : "a"}', 'Find {name : "ab"}', 'Find {name : "x"}', "Open {}"],
  ...['Batch {key : {name : "x"}}', "Batch {key : {index : 1}, ranges : [{from : 1, to : 2}]}"],
];
const opaque = [
  "net method=Send",
  "net method=Other",
  "net method=Send interface=kl.Net",
  "disk method=Send interface=kl.Disk",
];
const cases = ["c", "g"].flatMap((who) => [
  ...["front", "left.store"].flatMap((endpoint) => [
    ...messages.map((message) => `${who} ~> s : ${endpoint}.${message}`),
    ...["response", "error"].flatMap((kind) =>
      ["Put", "Find"].map((method) => `${kind} src=s dst=${who} endpoint=${endpoint} method=${method} {}`),
    ),
  ]),
  ...opaque.flatMap((names) => [
    `request src=${who} dst=v endpoint=${names}`,
    `response src=v dst=${who} endpoint=${names}`,
    `request src=${who} dst=x endpoint=${names}`,
  ]),
  ...["interface=lab.Store", "component=lab.Shelf"].map(
    (own) => `request src=${who} dst=x endpoint=e method=Put ${own}`,
  ),
  ...["vmm.VMM.Map", "vmm.VMM.Other", "io.IO.Map", "new.New.Map"].map((name) => `${who} ~> kl.core.Core : ${name} {}`),
  ...["s ! Start {}", "s ! left.Start {}", "v ! Hello {}", "v ! Other {}", `execute src=${who} dst=lab.Client`],
]);
const starts = [
  "s <- execute dst=lab.Server",
  "c <- execute dst=lab.Client",
  "g <- execute dst=lab.Guest",
  "v <- execute dst=kl.VfsNet",
  "x <- execute dst=far.Away",
];
const [suite] = load([`assert { setup { ${starts.join("\n")} } sequence { ${cases.join("\n")} } }`]).suites;

/** The processes start, and then every kind of event comes twice, in some order. */
export const anyRun = fc
  .shuffledSubarray([...suite!.tests[0]!.cases, ...suite!.tests[0]!.cases], { minLength: 2 * cases.length })
  .map((events): EncodedCase[] => Object.assign([...suite!.setup, ...events], { [fc.toStringMethod]: () => "a run" }));

export async function decide(policy: ReturnType<typeof load>, run: readonly EncodedCase[]) {
  const module = (await instantiate(policy))();
  return run.map((step) => decideCase(module, step));
}
