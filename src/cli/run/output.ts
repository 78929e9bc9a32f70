import { isatty } from "node:tty";
import { printable } from "../../runtime/printable.js";
import type { StreamName } from "../streams.js";
import type { Outlet } from "./outlet.js";

/** After this many milliseconds, an unfinished line is shown: it may be a prompt. */
const promptDelay = 50;
const longestLine = 64 * 1024;

interface Unfinished {
  readonly label: string;
  readonly stream: StreamName;
  text: string;
  timer: NodeJS.Timeout | undefined;
}

/** Tabs stay, and colours go. Anything else that could move the cursor, and so forge a label, is escaped. */
function plain(text: string): string {
  // eslint-disable-next-line no-control-regex -- a colour starts with the escape character
  return text.replace(/\u001b\[[\d;]*m|\r$/g, "").replace(/[^\t]+/g, printable);
}

/** Prints the tasks' output and the kernel's own lines, each line under the label of its author. */
export class LabelledOutput {
  readonly #outlet: Outlet;
  readonly #unfinished = new Map<string, Unfinished>();
  /** Whose line the cursor stands in. */
  #open: Unfinished | undefined;
  /** That line looks like a prompt on a terminal, so the echo of the user's answer will end it. */
  #isPrompting = false;

  constructor(outlet: Outlet) {
    this.#outlet = outlet;
  }

  /** The kernel's lines have no brackets, so no task can be named such that it passes for the kernel. */
  say(label: "kernel", text: string): void {
    this.#breakLine();
    this.#outlet.write("stderr", `${label}: ${printable(text)}\n`);
  }

  /** Prints an audit record. Throws unless all of it has been written. */
  record(text: string): void {
    this.#breakLine();
    this.#outlet.writeNow(`audit: ${printable(text)}\n`);
  }

  write(task: string, stream: StreamName, text: string): void {
    const key = `${stream} ${task}`;
    const line = this.#unfinished.get(key) ?? { label: `[${printable(task)}] `, stream, text: "", timer: undefined };
    this.#unfinished.set(key, line);
    const lines = (line.text + text).split("\n");
    line.text = lines.pop() ?? "";
    if (lines.length > 0) {
      this.#print(line, `${lines.map(plain).join(`\n${line.label}`)}\n`);
      this.#open = undefined;
    }
    clearTimeout(line.timer);
    if (line.text.length > longestLine) this.#show(line);
    else if (line.text !== "") line.timer = setTimeout(() => this.#show(line), promptDelay);
  }

  close(): void {
    for (const line of this.#unfinished.values()) {
      clearTimeout(line.timer);
      if (line.text !== "") this.#show(line);
    }
    this.#breakLine();
  }

  #show(line: Unfinished): void {
    this.#print(line, plain(line.text));
    this.#isPrompting = /[\s:?>\]]$/.test(line.text) && isatty(0) && process[line.stream].isTTY;
    this.#open = line;
    line.text = "";
  }

  #print(line: Unfinished, text: string): void {
    if (this.#open !== line) this.#breakLine();
    const continues = this.#open === line && !this.#isPrompting;
    this.#outlet.write(line.stream, continues ? text : line.label + text);
  }

  #breakLine(): void {
    if (this.#open !== undefined) this.#outlet.write(this.#open.stream, "\n");
    this.#open = undefined;
  }
}
