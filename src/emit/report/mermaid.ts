import { type Drawing, type DrawnEdge, type DrawnNode, verdictColors } from "./drawing.js";
import { labelLine } from "./text.js";

/** Mermaid reads HTML, Markdown and its own directives in a label, so all but the plainest characters go by number. */
function quoted(lines: readonly string[]): string {
  const escape = (line: string): string =>
    labelLine(line).replace(
      /[^\p{L}\p{N} ._-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu,
      (it) => `#${it.codePointAt(0) ?? 0};`,
    );
  return `"${lines.map(escape).join("<br>") || " "}"`;
}

function printNode({ id, lines, style }: DrawnNode): string {
  return style === "start" ? `${id}((" "))` : `${id}(${quoted(lines)})${style === "faint" ? ":::faint" : ""}`;
}

function printEdge({ from, to, lines, isDashed }: DrawnEdge): string {
  return `${from} ${isDashed ? "-.->" : "-->"}${lines.length > 0 ? `|${quoted(lines)}|` : ""} ${to}`;
}

/** One flowchart, with each further drawing in a box of its own. */
export function printMermaid(main: Drawing, others: readonly Drawing[]): string {
  const body = ({ nodes, edges }: Drawing): string[] => [...nodes.map(printNode), ...edges.map(printEdge)];
  const boxes = others.flatMap((drawing, index) => [
    `subgraph box${index} [${quoted([drawing.title])}]`,
    ...body(drawing).map((line) => `  ${line}`),
    "end",
  ]);
  const colors = Object.entries(verdictColors).flatMap(([verdict, color]) => {
    const indexes = main.edges.flatMap((edge, index) => (edge.verdict === verdict ? index : []));
    return indexes.length > 0 ? `linkStyle ${indexes.join()} stroke:${color}` : [];
  });
  const lines = [...body(main), ...boxes, ...colors, "classDef faint stroke-dasharray:4 3"];
  return ["flowchart LR", ...lines.map((line) => `  ${line}`), ""].join("\n");
}
