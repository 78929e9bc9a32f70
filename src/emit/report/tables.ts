import type { Cell, MethodRow } from "../../analysis/access/matrix.js";
import type { Verdict } from "../../analysis/access/outcomes.js";
import type { Report } from "../../analysis/access/overview.js";
import { Interned } from "../../policy/message-tables.js";
import { einitClass, type EventKind, kernelClass } from "../../runtime/security/event.js";
import { groupBy } from "../../source/group-by.js";
import { html } from "./text.js";

/** What the page shows when a cell is chosen: each kind of event with its verdict and bindings. */
export type Detail = readonly (readonly [EventKind, Verdict, readonly number[]])[];

interface Column {
  readonly name: string;
  readonly opaque: boolean;
  /** In the report's classes. */
  readonly index: number;
}

export const verdictSigns = { always: "✓", conditional: "?", never: "·" } as const;
export const verdictWords = { always: "always", conditional: "on a condition", never: "never" } as const;

/** Prints the matrices, and gathers the details of their cells. */
export class Tables {
  readonly details = new Interned<Detail>();
  readonly #report: Report;
  /** The classes, the author's own first. */
  readonly #columns: readonly Column[];
  readonly #cellIds = new Map<Cell, number>();

  constructor(report: Report) {
    const rank = ({ name, opaque }: Column): number =>
      name === kernelClass || name === einitClass ? 1 : opaque ? 2 : 0;
    this.#report = report;
    this.#columns = report.classes.map((it, index) => ({ ...it, index })).sort((a, b) => rank(a) - rank(b));
  }

  calls(): string {
    const { classes, channels, calls } = this.#report;
    const connected = new Set(channels.map(({ client, server }) => `${client} ${server}`));
    const opaque = new Set(classes.flatMap((it) => (it.opaque ? it.name : [])));
    // What the author wrote comes before what is known only by name.
    const servers = [...groupBy(calls, ({ server }) => server)].sort(
      ([, a], [, b]) => Number(a.every((row) => row.opaque)) - Number(b.every((row) => row.opaque)),
    );
    const bodies = servers.map(([server, rows]) =>
      this.#body(server, rows, opaque.has(server), ({ request, response, error }) =>
        this.#columns.map(({ name, index }) => {
          const cells = { request: request[index], response: response[index], error: error[index] };
          const isUnanswered = cells.request?.verdict !== "never" && cells.response?.verdict === "never";
          const marks = [
            ...(connected.has(`${name} ${server}`) ? ["channel"] : []),
            ...(isUnanswered ? ["unanswered"] : []),
          ];
          return this.#cell(cells, marks);
        }),
      ),
    );
    return this.#table("calls", '<th scope="col">Server</th><th scope="col">Method</th>', bodies, true);
  }

  starts(): string {
    const rows = this.#columns.map(({ name, index: row }) => {
      const cells = this.#columns.map(({ index }) => this.#cell({ execute: this.#report.starts[row]?.execute[index] }));
      return `<tr data-name="${html(name)}" data-server="${html(name)}"><th scope="row">${html(name)}</th>${cells.join("")}</tr>`;
    });
    return this.#table(
      "starts",
      '<th scope="col">Class that is started</th>',
      [`<tbody>${rows.join("\n")}</tbody>`],
      true,
    );
  }

  queries(): string {
    const bodies = [...groupBy(this.#report.queries, ({ server }) => server)].map(([server, rows]) =>
      this.#body(server, rows, false, ({ security }) => [this.#cell({ security })]),
    );
    const heads = ["Class", "Method", "Granted"].map((title) => `<th scope="col">${title}</th>`);
    return this.#table("queries", heads.join(""), bodies, false);
  }

  #table(id: string, corner: string, bodies: readonly string[], hasClients: boolean): string {
    const heads = (hasClients ? this.#columns : []).map(
      ({ name, opaque }) => `<th scope="col" class="client${opaque ? " opaque" : ""}"><span>${html(name)}</span></th>`,
    );
    return `<div class="scroll"><table id="${id}"><thead><tr>${corner}${heads.join("")}</tr></thead>\n${bodies.join("\n")}</table></div>`;
  }

  #body<Row extends MethodRow>(
    server: string,
    rows: readonly Row[],
    isOpaque: boolean,
    cellsOf: (row: Row) => string[],
  ): string {
    const head = `<th scope="rowgroup" rowspan="${rows.length}"${isOpaque ? ' class="opaque"' : ""}>${html(server)}</th>`;
    const lines = rows.map((row, index) => {
      const isAny = /^\*(?:\.\*)?$/.test(row.label);
      const label = isAny ? `any ${rows.length > 1 ? "other " : ""}method` : row.label;
      const own = `<th scope="row"${isAny ? ' class="any"' : ""}>${html(label)}</th>`;
      return `<tr data-name="${html(`${server} : ${label}`)}" data-server="${html(server)}">${index === 0 ? head : ""}${own}${cellsOf(row).join("")}</tr>`;
    });
    return `<tbody>${lines.join("\n")}</tbody>`;
  }

  /** The first of the cells is the one that is shown. With no script, it leads to its first binding. */
  #cell(cells: Partial<Record<EventKind, Cell | undefined>>, marks: readonly string[] = []): string {
    const present = Object.entries(cells).flatMap(([kind, cell]) => (cell ? { kind: kind as EventKind, cell } : []));
    const idOf = (cell: Cell): number =>
      this.#cellIds.get(cell) ?? this.#cellIds.set(cell, this.#cellIds.size).size - 1;
    const detail = this.details.add(
      present.map(({ kind, cell }) => [kind, cell.verdict, cell.bindings]),
      present.map(({ kind, cell }) => `${kind}${idOf(cell)}`).join(),
    );
    const { verdict = "never", bindings: [first] = [] } = present[0]?.cell ?? {};
    const target = first === undefined ? "bindings" : `b${first}`;
    const link = `<a href="#${target}" data-detail="${detail}" aria-label="${verdictWords[verdict]}">${verdictSigns[verdict]}</a>`;
    return `<td class="${[verdict, ...marks].join(" ")}">${link}</td>`;
  }
}
