import { type CallContext, connect, contextOf, createCallable, type Handle, revokeHandle, serve } from "nk-ts/runtime";
import { createAppDispatcher } from "../generated/App.edl.js";
import { createDialogsProxy } from "../generated/Dialogs.edl.js";

interface OpenDialog {
  readonly validate: (text: string) => string;
  readonly finish: (values: readonly string[]) => void;
}

/** The dialog whose callable handle a call came through. */
function dialogOf({ callable }: CallContext): OpenDialog | undefined {
  return contextOf(callable) as OpenDialog | undefined;
}

serve(
  createAppDispatcher({
    answers: {
      Validate: ({ text }, context) => ({ problem: dialogOf(context)?.validate(text) ?? "No dialog is open." }),
      Answer: ({ values }, context) => dialogOf(context)?.finish(values),
    },
    vault: { Erase: () => console.log("the vault is erased") },
  }),
);

const { modals } = createDialogsProxy(connect("dialogs"));

/** Hands out the `answers` endpoint and nothing more, for the length of one dialog. */
async function ask(
  show: (reply: Handle) => Promise<void>,
  validate: OpenDialog["validate"] = () => "",
): Promise<readonly string[]> {
  let finish!: OpenDialog["finish"];
  const answer = new Promise<readonly string[]>((resolve) => (finish = resolve));
  const reply = await createCallable("answers", { validate, finish } satisfies OpenDialog);
  try {
    // With no rights, the server can call the handle but not pass it on.
    await show({ ...reply, rights: 0 });
    return await answer;
  } finally {
    await revokeHandle(reply);
  }
}

await ask((reply) => modals.Notice({ reply, text: "This device needs to be set up." }));
const radios = await ask((reply) =>
  modals.Checkboxes({ reply, prompt: "Switch on:", items: ["Wi-Fi", "Bluetooth", "NFC"] }),
);
const [theme] = await ask((reply) => modals.RadioButtons({ reply, prompt: "Theme:", items: ["light", "dark"] }));
const [pin = ""] = await ask(
  (reply) => modals.TextEntry({ reply, prompt: "New PIN:" }),
  (text) => (/^\d{4,8}$/.test(text) ? "" : "A PIN has 4 to 8 digits."),
);

await modals.StartProgress({ title: "Saving", total: 3 });
for (const done of [1, 2, 3]) await modals.UpdateProgress({ done });
await modals.FinishProgress();
console.log(`set up with ${radios.join(" and ") || "no radio"}, the ${theme} theme and a PIN of ${pin.length} digits`);
