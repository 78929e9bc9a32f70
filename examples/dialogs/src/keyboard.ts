import { createInterface } from "node:readline";
import { isatty } from "node:tty";

const script = process.argv.slice(2);

/** A line from the terminal, or else the next of the task's arguments. */
export async function readLine(prompt: string): Promise<string> {
  process.stdout.write(`${prompt} `);
  const line = isatty(0) ? await typedLine() : script.shift();
  if (line === undefined) throw new Error("there are no more answers");
  if (!isatty(0)) console.log(line);
  return line.trim();
}

/** Lets go of the terminal afterwards: a task that is reading is not idle. */
async function typedLine(): Promise<string | undefined> {
  const lines = createInterface({ input: process.stdin });
  try {
    for await (const line of lines) return line;
    return undefined;
  } finally {
    lines.close();
  }
}
