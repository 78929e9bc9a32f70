import type { Report, ReportedGoal } from "../../analysis/access/overview.js";
import { groupBy } from "../../source/group-by.js";
import { styles } from "./assets.js";
import { printDot } from "./dot.js";
import type { Drawing } from "./drawing.js";
import { classGraph, machineGraph } from "./graphs.js";
import { script } from "./script.js";
import { Tables, verdictSigns, verdictWords } from "./tables.js";
import { html } from "./text.js";

/** Graphviz takes minutes over a dense graph with more edges or nodes than this, and nobody could read it. */
const maxDrawn = 300;
const contentPolicy = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

type Draw = (drawing: Drawing) => string;

/** One page that needs no other file and no network. Each solution after the first waits in a template. */
export async function printPage(reports: readonly [Report, ...Report[]]): Promise<string> {
  const draw = await loadGraphviz();
  const tables = reports.map((report) => ({ report, own: new Tables(report) }));
  const [first, ...others] = tables.map(({ report, own }) => printSolution(report, own, draw));
  const details = JSON.stringify(tables.map(({ own }) => own.details.rows));
  const options = reports.map(({ solution }) => `<option>${html(solution)}</option>`);
  return [
    "<!doctype html>",
    '<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="${contentPolicy}">`,
    `<title>What ${html(reports[0].policy)} allows</title><style>${styles}</style></head><body>`,
    '<div id="tools" role="search" hidden>',
    ...(others.length > 0 ? [`<label>Solution<select id="solution">${options.join("")}</select></label>`] : []),
    '<label>Class<select id="class"></select></label>',
    '<label>Search<input id="search" type="search" placeholder="a method, a rule, a goal"></label>',
    '<output id="count"></output></div>',
    ...(others.length > 0
      ? [
          `<noscript><p class="caveat">With no script, only the first of ${reports.length} solutions shows.</p></noscript>`,
        ]
      : []),
    first,
    ...others.map((it) => `<template>${it}</template>`),
    '<aside id="detail" aria-live="polite" hidden><button type="button" aria-label="Close">×</button><div></div></aside>',
    // These hold only numbers and our own words.
    `<script>const details = ${details};\nconst words = ${JSON.stringify(verdictWords)};${script}</script>`,
    "</body></html>",
    "",
  ].join("\n");
}

function printSolution(report: Report, tables: Tables, draw: Draw): string {
  const { policy, init, classes, bindings, machines, goals } = report;
  const parts = [
    { id: "graph", title: "Process classes", body: [graphLegend(init !== null), draw(classGraph(report))] },
    { id: "matrix", title: "Who may call what", body: [matrixLegend(report), tables.calls()] },
    ...(machines.length > 0 ? [{ id: "machines", title: "Flow machines", body: machineFigures(report, draw) }] : []),
    ...(goals.length > 0 ? [{ id: "goals", title: "Goals", body: [goalLegend(goals), ...goals.map(printGoal)] }] : []),
    {
      id: "starting",
      title: "Who may start whom",
      body: [legend("A column is the class that starts the process."), tables.starts()],
    },
    { id: "security", title: "Security queries", body: [tables.queries()] },
    {
      id: "bindings",
      title: "Bindings",
      body: bindings.length > 0 ? bindings.map(printBinding) : [legend("There are none, so every event is denied.")],
    },
  ];
  const facts = [
    `Process classes: ${classes.length}`,
    `Bindings: ${bindings.length}`,
    ...(init === null ? [] : [`Channels: from ${html(init)}`]),
    ...(goals.length > 0 ? [`Goals: ${goalCounts(goals)}`] : []),
  ];
  const caveat =
    "Some rules are not here: they come with the SDK, or stand behind a variable with no value. They could grant or deny more.";
  return [
    `<main><header><h1>What <code>${html(policy)}</code> allows</h1>${legend(...facts)}`,
    `<nav>${parts.map(({ id, title }) => `<a href="#${id}">${title}</a>`).join("")}</nav>`,
    `${report.mayLackRules ? `<p class="caveat">${caveat}</p>` : ""}</header>`,
    ...parts.flatMap(({ id, title, body }) => [`<section id="${id}"><h2>${title}</h2>`, ...body, "</section>"]),
    "</main>",
  ].join("\n");
}

async function loadGraphviz(): Promise<Draw> {
  const { Graphviz } = await import("@hpcc-js/wasm-graphviz");
  const graphviz = await Graphviz.load();
  return (drawing) => {
    const { title, nodes, edges } = drawing;
    if (nodes.length === 0) return legend("There is nothing to draw.");
    if (Math.max(nodes.length, edges.length) > maxDrawn) {
      const size = `${nodes.length} nodes and ${edges.length} edges`;
      return `<p class="caveat">With ${size}, this graph is past the ${maxDrawn} that are drawn here. <code>--format dot</code> gives its source.</p>`;
    }
    const svg = graphviz.dot(printDot(drawing));
    // Its titles and comments hold only our ids, and its own ids would clash with those of the next drawing.
    const bare = svg
      .slice(svg.indexOf("<svg"))
      .replace(
        />\n<title>(\w+)(?:&#45;&gt;(\w+))?<\/title>/g,
        (_, from: string, to?: string) => ` data-ids="${from}${to ? ` ${to}` : ""}">`,
      )
      .replace(/<title>[^<]*<\/title>\n|<!--[^>]*-->\n|(?<=<g) id="\w+"/g, "");
    // It shrinks to fit the page, but only until a point of its text is a pixel. After that it scrolls.
    const fitted = bare.replace(/^<svg width="(\d+)pt"/, '$& style="min-width: $1px"');
    return `<div class="drawing" role="group" aria-label="${html(title)}">${fitted}</div>`;
  };
}

function legend(...items: string[]): string {
  return `<p class="legend">${items.map((item) => `<span>${item}</span>`).join(" ")}</p>`;
}

function graphLegend(hasInit: boolean): string {
  const line = (kind: string, text: string): string => `<i class="line ${kind}"></i>${text}`;
  return legend(
    line("always", "always granted"),
    line("conditional", "some on a condition"),
    ...(hasInit
      ? [
          line("never", "a channel with every request denied"),
          line("dashed", "granted, but no channel in the init description"),
        ]
      : []),
    '<i class="box"></i>no description',
    "Arrows go from client to server. Calls of the kernel are not drawn.",
  );
}

function matrixLegend({ init, calls }: Report): string {
  const hasWildcards = calls.some(({ label }) => label.includes("*") && label !== "*.*");
  const sign = (kind: string, mark: string, text: string): string => `<i class="sign ${kind}">${mark}</i>${text}`;
  return legend(
    ...(["always", "conditional", "never"] as const).map((it) => sign(it, verdictSigns[it], verdictWords[it])),
    ...(init !== null ? [sign("never channel", "", "has a channel")] : []),
    sign("always unanswered", "", "the response is always denied"),
    "A column is a client. Choose a cell to see its rules.",
    ...(hasWildcards ? ["<code>*</code> is any name that no other row has."] : []),
  );
}

function machineFigures({ machines }: Report, draw: Draw): string[] {
  return [
    legend(
      "A dot leads to the initial state.",
      "An arrow names the events that have a rule to take it.",
      '<i class="line dashed"></i>no rule here takes it',
      '<i class="box"></i>never reached',
    ),
    ...machines.map(
      (it, index) =>
        `<figure data-bindings="[${it.bindings.join()}]"><figcaption>${html(it.name)}</figcaption>${draw(machineGraph(it, index))}</figure>`,
    ),
  ];
}

function goalCounts(goals: readonly ReportedGoal[]): string {
  return [...groupBy(goals, ({ verdict }) => verdict)]
    .map(([verdict, { length }]) => `${length} ${verdict}`)
    .join(", ");
}

function goalLegend(goals: readonly ReportedGoal[]): string {
  return legend(goalCounts(goals), "A verdict holds for any number of processes, whatever channels they have.");
}

function printGoal({ name, place, verdict, details }: ReportedGoal): string {
  const head = `<span><b class="verdict">${verdict}</b> ${html(name)}</span><small>${html(place)}</small>`;
  const trace = details.length > 0 ? `<pre>${details.map(html).join("\n")}</pre>` : "";
  return `<article class="${verdict}"><p>${head}</p>${trace}</article>`;
}

function printBinding({ place, selectors, rules }: Report["bindings"][number], index: number): string {
  const head = `<code>${html(selectors)}</code><small>${html(place)}</small>`;
  return `<article id="b${index}"><p>${head}</p><pre>${rules.map(html).join("\n")}</pre></article>`;
}
