import { showUnsetVariables } from "../../diagnostics/stand-in.js";
import { printable } from "../../runtime/printable.js";

const maxLabel = 80;

function visible(text: string): string {
  return printable(showUnsetVariables(text)).replace(/[\ufffe\uffff]/g, "?");
}

/** As the content of an element or of a quoted attribute. */
export function html(text: string): string {
  return visible(text).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A line of a label in a drawing, which is cut short where a page would wrap it. */
export function labelLine(text: string): string {
  const characters = Array.from(visible(text));
  return characters.length > maxLabel ? `${characters.slice(0, maxLabel - 1).join("")}…` : characters.join("");
}
