import { limits } from "../../limits.js";
import { fixed, rounded } from "../decimal.js";
import { numberOf } from "../numbers.js";
import { concatenate } from "../parts.js";
import type { Run } from "../run.js";
import { type Callable, is, isTrue, joined, keyOf, lettersOf, list, textOf, type Value } from "../values.js";
import { aliases, leading, named, type Table, variadic } from "./define.js";
import { printf } from "./printf.js";
import { json, show } from "./serialize.js";

const entities: Readonly<Record<string, string>> = {
  "<": "&lt;",
  ">": "&gt;",
  "&": "&amp;",
  '"': "&quot;",
  "'": "&apos;",
};

const onEach = (change: (run: Run, text: string) => string): Callable =>
  variadic((run, all) => all.map((it) => change(run, textOf(run, it))).join(""));

/** Text that Ginger prints as it is, whatever its setup. */
function final(run: Run, text: string): Value {
  return { kind: "output", pieces: [{ text, span: run.at }] };
}

function split(run: Run, text: string, separator: string | RegExp): string[] {
  const parts = text.split(separator, limits.templateSteps + 1);
  run.step(parts.length);
  return parts;
}

function capitalize(run: Run, text: string): string {
  const [first = ""] = text;
  const rest = text.slice(first.length);
  return (
    first.toUpperCase() +
    run.differ(rest, rest.toLowerCase(), ["Ginger's `capitalize` leaves the other letters as they are"])
  );
}

function escape(run: Run, text: string): string {
  run.step(text.length);
  return text.replace(/[<>&"']/g, (sign) => entities[sign] ?? sign);
}

function urlEncode(run: Run, value: Value): string {
  const text = textOf(run, value);
  run.step(text.length);
  const encoded = Array.from(new TextEncoder().encode(text), (byte) => {
    const letter = String.fromCharCode(byte);
    return /[\w.~-]/.test(letter) ? letter : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  }).join("");
  return run.differ(encoded, encoded.replaceAll("%2F", "/"), ["Ginger's `urlencode` also encodes `/`"]);
}

function center(run: Run, value: Value, width: Value, filler: Value): string {
  const [text, pad] = [textOf(run, value), Array.from(filler === null ? " " : keyOf(run, filler))];
  const number = numberOf(run, width);
  const room = (number ? Number(rounded(number, "truncate")) : 80) - lettersOf(run, text).length;
  if (room <= 0) return text;
  if (pad.length === 0) run.fail("`center` needs something to pad with");
  run.step(room);
  // Ginger falls short of the width where a longer pad does not divide it.
  const side = (size: number): string =>
    Array.from(pad.join("").repeat(Math.floor((size + 1) / pad.length)))
      .slice(0, size)
      .join("");
  return side(Math.floor(room / 2)) + text + side(Math.ceil(room / 2));
}

function fileSize(run: Run, value: Value, binary: Value): Value {
  const number = numberOf(run, value);
  if (number === undefined) return null;
  const size = rounded(number, "round");
  const [base, suffix] = isTrue(run, binary) ? [1024n, "iB"] : [1000n, "B"];
  const power = [1n, 2n, 3n, 4n, 5n].findLast((it) => base ** it <= size) ?? 0n;
  const unit = base ** power;
  // 50 places hold any division by these units exactly.
  const amount = fixed({ digits: (size * 10n ** 50n) / unit, exponent: -50 }, size % unit === 0n ? 0 : 1);
  return `${amount} ${power === 0n ? "B" : "kMGTP".charAt(Number(power) - 1) + suffix}`;
}

/** Ginger's functions that give or take text. */
export const texts = (): Table => ({
  raw: leading(1, (run, it) => (is(it, "output") && it.counts === undefined ? it : final(run, textOf(run, it)))),
  str: leading(1, textOf),
  upper: onEach((_, text) => text.toUpperCase()),
  lower: onEach((_, text) => text.toLowerCase()),
  capitalize: onEach(capitalize),
  ...aliases(
    "escape e",
    variadic((run, all) => final(run, escape(run, joined(run, all, "")))),
  ),
  urlencode: leading(1, urlEncode),
  center: leading(3, center),
  filesizeformat: leading(2, fileSize),
  concat: variadic((run, [first = false, ...rest]) => rest.reduce((a, b) => concatenate(run, a, b), first)),
  ...aliases("printf format", variadic(printf)),
  json: named(["val", "pretty"], json, { pretty: true }),
  show: leading(1, show),
  replace: named(["str", "search/old", "replace/new"], (run, it, search, replacement) => {
    const old = keyOf(run, search) || run.fail("`replace` needs a text to search for");
    return joined(run, split(run, textOf(run, it), old), textOf(run, replacement));
  }),
  split: named(["str", "sep/separator"], (run, it, separator) => {
    const [text, mark] = [textOf(run, it), keyOf(run, separator)];
    return list(mark === "" ? split(run, text, /\s+/).filter((word) => word !== "") : split(run, text, mark));
  }),
});
