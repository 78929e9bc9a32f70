import { showUnsetVariables } from "../../diagnostics/stand-in.js";
import { markupText, visibleText } from "../escape.js";

const maxLabel = 80;

/** As the content of an element or of a quoted attribute. */
export function html(text: string): string {
  return markupText(showUnsetVariables(text));
}

/** A line of a label in a drawing, which is cut short where a page would wrap it. */
export function labelLine(text: string): string {
  const characters = Array.from(visibleText(showUnsetVariables(text)));
  return characters.length > maxLabel ? `${characters.slice(0, maxLabel - 1).join("")}…` : characters.join("");
}
