import { connect, type Handle, serve } from "nk-ts/runtime";
import { type AnswersProxy, createAnswersProxy } from "../generated/Answers.idl.js";
import { createDialogsDispatcher } from "../generated/Dialogs.edl.js";
import { readLine } from "./keyboard.js";

let screen = Promise.resolve();
let progress = { title: "", total: 1 };

/** An application's text stays on one line, so that it cannot pose as another dialog. */
function shown(text: string): string {
  return text.replace(/\p{C}/gu, " ");
}

/** Shows a dialog when the screen is free, and pushes its answer. The call that asked for it does not wait. */
function open(reply: Handle, dialog: (app: AnswersProxy) => Promise<string[]>): void {
  const app = createAnswersProxy(connect(reply));
  screen = screen.then(async () => app.Answer({ values: await dialog(app) }));
}

async function choose(prompt: string, items: readonly string[], many: boolean): Promise<string[]> {
  console.log(shown(prompt));
  items.forEach((item, index) => console.log(`  ${many ? "[ ]" : "( )"} ${index + 1}. ${shown(item)}`));
  while (items.length > 0) {
    const numbers = (await readLine(many ? "Any numbers:" : "One number:")).split(/[\s,]+/).filter(Boolean);
    const chosen = items.filter((_, index) => numbers.includes(String(index + 1)));
    if (chosen.length === numbers.length && (many || chosen.length === 1)) return chosen;
    console.log(`Choose from 1 to ${items.length}.`);
  }
  return [];
}

async function enterText(prompt: string, app: AnswersProxy): Promise<string[]> {
  for (;;) {
    const text = shown(await readLine(shown(prompt)));
    const { problem } = Buffer.byteLength(text) > 256 ? { problem: "That is too long." } : await app.Validate({ text });
    if (problem === "") return [text];
    console.log(shown(problem));
  }
}

function drawProgress(done: number): void {
  const filled = Math.round(20 * Math.min(done / progress.total, 1));
  console.log(`${progress.title} [${"#".repeat(filled).padEnd(20, ".")}]`);
}

serve(
  createDialogsDispatcher({
    modals: {
      Notice: ({ reply, text }) => open(reply, () => readLine(`${shown(text)} [Enter]`).then(() => [])),
      Checkboxes: ({ reply, prompt, items }) => open(reply, () => choose(prompt, items, true)),
      RadioButtons: ({ reply, prompt, items }) => open(reply, () => choose(prompt, items, false)),
      TextEntry: ({ reply, prompt }) => open(reply, (app) => enterText(prompt, app)),
      StartProgress({ title, total }) {
        progress = { title: shown(title), total: Math.max(total, 1) };
        drawProgress(0);
      },
      UpdateProgress: ({ done }) => drawProgress(done),
      FinishProgress: () => console.log(`${progress.title}: done`),
    },
  }),
);
