import { integerOf } from "../numbers.js";
import type { Run } from "../run.js";
import { is, isNothing, itemsOf, keyOf, type Value } from "../values.js";

interface Moment {
  /** From the year to the second, on the clock of the zone. */
  readonly parts: readonly number[];
  /** With its point, or empty. */
  readonly fraction: string;
  /** Minutes east of UTC. */
  readonly zone: number | undefined;
}

const written = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d):(\d\d)(\.\d+)?([zZ]|[-+]\d\d:?\d\d)?)?$/;
const shorthands: Readonly<Record<string, string>> = { F: "%Y-%m-%d", T: "%H:%M:%S", R: "%H:%M", D: "%m/%d/%y" };
const two = (number: number): string => String(number).padStart(2, "0");

function zoneOf(run: Run, value: Value): number | undefined {
  if (isNothing(value)) return undefined;
  const pattern = /^(?:[zZ]|([-+])(\d\d):?(\d\d))$/;
  const [, sign, hours = 0, minutes = 0] =
    pattern.exec(keyOf(run, value)) ?? run.fail("only a zone such as `+0300` is supported");
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function momentOf(run: Run, value: Value): Moment | undefined {
  if (is(value, "list") || is(value, "dictionary")) {
    const given = is(value, "list")
      ? itemsOf(run, value)
      : ["year", "month", "day", "hours", "minutes", "seconds"].flatMap((key) => value.entries.get(key) ?? []);
    const zone = is(value, "list") ? given[6] : value.entries.get("tz");
    if (!(is(value, "list") ? [3, 5, 6] : [3, 6]).includes(given.length) || zone !== undefined) return undefined;
    const parts = given.map((it) => Number(integerOf(run, it)));
    return { parts: parts.length === 3 ? [...parts, 12] : parts, fraction: "", zone };
  }
  const found = written.exec(keyOf(run, value));
  if (found === null) return undefined;
  const parts = found.slice(1, 7).map((it: string | undefined) => Number(it ?? 0));
  return { parts, fraction: (found[7] ?? "").replace(/\.?0*$/, ""), zone: zoneOf(run, found[8] ?? null) };
}

/** Formats a date that the template gives, in digits. There is no way to read the clock. */
export function formatDate(run: Run, value: Value, format: Value, tz: Value, locale: Value): Value {
  if (!isNothing(locale)) run.fail("the `locale` of a date is not supported");
  const moment =
    momentOf(run, value) ?? run.fail("this form of a date is not supported", "write `2024-12-31 23:59:00`");
  const [year = 0, month = 1, day = 1, hours = 0, minutes = 0, seconds = 0] = moment.parts;
  const given = new Date(Date.UTC(year, month - 1, day, hours, minutes, seconds));
  const partsOf = (it: Date): number[] => (it.toJSON() as string | null)?.split(/\D/, 6).map(Number) ?? [];
  if (moment.parts.some((part, index) => part !== partsOf(given)[index])) run.fail("there is no such date");
  const zone = zoneOf(run, tz) ?? moment.zone ?? 0;
  const [Y = 0, ...rest] = partsOf(new Date(given.getTime() + (zone - (moment.zone ?? zone)) * 60_000));
  const [m, d, H, M, S] = rest.map(two);
  const z = (zone < 0 ? "-" : "+") + two(Math.floor(Math.abs(zone) / 60)) + two(Math.abs(zone) % 60);
  const fields: Record<string, string | undefined> = {
    Y: String(Y),
    y: two(Y % 100),
    m,
    d,
    H,
    M,
    S,
    Q: moment.fraction,
    z,
    "%": "%",
  };
  const fill = (text: string): string =>
    text.replace(/%([^]?)/g, (code, letter: string) => {
      run.step(4 + moment.fraction.length);
      return (
        fields[letter] ?? fill(shorthands[letter] ?? run.fail(`the conversion \`${code}\` of a date is not supported`))
      );
    });
  run.step(100);
  return fill(keyOf(run, format));
}
