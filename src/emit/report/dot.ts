import { type Drawing, type DrawnEdge, type DrawnNode, verdictColors } from "./drawing.js";
import { labelLine } from "./text.js";

const settings = [
  'graph [rankdir=LR, bgcolor=transparent, fontname="Helvetica", nodesep=0.3, ranksep=0.35, pad=0.1];',
  'node [shape=box, style="rounded,filled", fillcolor="#e9f0fb", color="#4a6ea9", fontname="Helvetica", fontsize=13, margin="0.14,0.07", height=0.4];',
  'edge [color="#57606a", fontname="Helvetica", fontsize=12, arrowsize=0.8, penwidth=1.3];',
];

/** In a label, Graphviz reads backslash escapes and character entities. */
function quoted(lines: readonly string[]): string {
  const escape = (line: string): string => labelLine(line).replace(/[\\"]/g, "\\$&").replaceAll("&", "&amp;");
  return `"${lines.map(escape).join("\\n")}"`;
}

function printNode({ id, lines, style }: DrawnNode): string {
  if (style === "start") return `${id} [shape=point, width=0.12, height=0.12, color="#57606a", fillcolor="#57606a"];`;
  const faint = style === "faint" ? ', style="rounded,filled,dashed", fillcolor="#f6f7f9", color="#8a939e"' : "";
  return `${id} [label=${quoted(lines)}${faint}];`;
}

function printEdge({ from, to, lines, verdict, isDashed }: DrawnEdge): string {
  const color = verdict && verdictColors[verdict];
  const attributes = [
    ...(lines.length > 0 ? [`label=${quoted(lines)}`] : []),
    ...(color ? [`color="${color}"`, `fontcolor="${color}"`] : []),
    ...(verdict === "conditional" ? ["arrowhead=empty"] : verdict === "never" ? ["arrowhead=tee"] : []),
    ...(isDashed ? ["style=dashed"] : []),
  ];
  return `${from} -> ${to}${attributes.length > 0 ? ` [${attributes.join(", ")}]` : ""};`;
}

/** One graph, with each further drawing in a box of its own. */
export function printDot(main: Drawing, others: readonly Drawing[] = []): string {
  const body = ({ nodes, edges }: Drawing): string[] => [...nodes.map(printNode), ...edges.map(printEdge)];
  const clusters = others.flatMap((drawing, index) => [
    `subgraph cluster${index} {`,
    ...[`label=${quoted([drawing.title])};`, ...body(drawing)].map((line) => `  ${line}`),
    "}",
  ]);
  return ["digraph {", ...[...settings, ...body(main), ...clusters].map((line) => `  ${line}`), "}", ""].join("\n");
}
