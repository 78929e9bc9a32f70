// Decisions and codecs.
import { dirname, join } from "node:path";
import { measureRates } from "./support/measure.js";
import { buildProtobuf, buildSolution } from "./support/workspace.js";
import { idl, proto } from "./work/messages.js";
import { modelSolutions } from "./work/models.js";
import { rulesOf, solutionOf } from "./work/rules.js";

const unit = "/s";

export async function decisions({ scratch, effort }) {
  const count = 10_000;
  const [folder, small] = [count, 10].map((size) => buildSolution(scratch, solutionOf(rulesOf(size))));
  // A bare bound is decided from a table. This one gives the same answers, and takes the way of any other condition.
  const compiled = buildSolution(scratch, solutionOf(rulesOf(count), "", "(message.value & 0xffff)"));
  const pair = (order) => ["ours", "casl"].map((name) => ["decide", name, { folder, count, order }]);
  const others = [
    ["decide", "ours", { folder: small, count: 10 }],
    ["decide", "cedar", { count }],
    ["decide", "ours", { folder: compiled, count }],
  ];
  const [many, casl, few, cedar, masked] = await measureRates([...pair("random"), ...others], effort);
  const row = (name, [ours, peer], goal) => ({ name: `decide, ${name}`, ours, peer, unit, goal });
  return [
    row("10,000 rules, against CASL", [many, casl], 15),
    row("1,000 hot events, against CASL", await measureRates(pair("hot"), effort), 5),
    row("in rule order, against CASL", await measureRates(pair("rules"), effort), 3),
    row("10,000 rules, against Cedar", [many, cedar], 1000),
    row("10,000 rules, against our 10 rules", [many, few], 0.5),
    row("10,000 rules with a mask each, against CASL", [masked, casl], 1),
  ];
}

const codecPeers = ["protobufjs", "schemapack", "avsc", "pbf"];
const messages = [
  { name: "Small", title: "one integer", goal: 2 },
  { name: "Large", title: "a mixed message", goal: 3 },
];

export async function codecs({ scratch, effort }) {
  const [folder, path] = [buildSolution(scratch, { "Work.idl": idl }), buildProtobuf(scratch, proto)];
  const schemaPath = join(dirname(path), "work.proto");
  const rows = [];
  for (const { name, title, goal } of messages) {
    const contenders = ["ours", ...codecPeers].map((who) => ["codec", who, { folder, path, schemaPath, name }]);
    const [ours, ...rates] = await measureRates(contenders, effort);
    for (const [index, who] of codecPeers.entries()) {
      const row = { name: `encode and decode ${title}, against ${who}`, ours, peer: rates[index], unit };
      rows.push({ ...row, goal: who === "protobufjs" ? 3 : goal });
    }
  }
  return rows;
}

export async function models({ scratch, effort }) {
  const contenders = modelSolutions.map(({ files }) => [
    "decide",
    "withModel",
    { folder: buildSolution(scratch, files) },
  ]);
  const rates = await measureRates(contenders, effort);
  return modelSolutions.map(({ model }, index) => ({ model, rate: rates[index] }));
}
