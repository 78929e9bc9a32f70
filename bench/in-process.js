// Decisions and codecs.
import { measureRates } from "./support/measure.js";
import { buildProtobuf, buildSolution } from "./support/workspace.js";
import { idl, proto } from "./work/messages.js";
import { modelSolutions } from "./work/models.js";
import { rulesOf, solutionOf } from "./work/rules.js";

const unit = "/s";

export async function decisions({ scratch, effort }) {
  const ours = (count) => ["decide", "ours", { count, folder: buildSolution(scratch, solutionOf(rulesOf(count))) }];
  const peer = (name) => ["decide", name, { count: 10_000 }];
  const [many, few, casl, cedar] = await measureRates([ours(10_000), ours(10), peer("casl"), peer("cedar")], effort);
  return [
    { name: "decide, 10,000 rules, against CASL", ours: many, peer: casl, unit, goal: 4 },
    { name: "decide, 10,000 rules, against Cedar", ours: many, peer: cedar, unit, goal: 1000 },
    { name: "decide, 10,000 rules, against our 10 rules", ours: many, peer: few, unit, goal: 0.5 },
  ];
}

export async function codecs({ scratch, effort }) {
  const [folder, path] = [buildSolution(scratch, { "Work.idl": idl }), buildProtobuf(scratch, proto)];
  const rows = [];
  for (const [name, title] of Object.entries({ Small: "one integer", Large: "a mixed message" })) {
    const [ours, peer] = await measureRates(
      [
        ["codec", "ours", { folder, name }],
        ["codec", "protobufjs", { path, name }],
      ],
      effort,
    );
    rows.push({ name: `encode and decode ${title}, against protobufjs`, ours, peer, unit, goal: 3 });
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
