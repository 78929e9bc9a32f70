import type { Flow } from "../flow.js";
import type { State } from "../state.js";

/** Carries out a command, given its expanded arguments. */
export type Handler = (state: State, args: readonly string[], flow: Flow) => void;

export type Handlers = Readonly<Record<string, Handler>>;

/** The argument that follows a keyword. */
export function after(args: readonly string[], keyword: string): string | undefined {
  const index = args.indexOf(keyword);
  return index < 0 ? undefined : args[index + 1];
}
