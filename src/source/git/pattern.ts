// The patterns of git's ignore files. Git matches bytes, so patterns and paths here hold one character for each byte.
// The libraries for this match characters, and judge a path's parents again by each file alone, which git does not.

/** Stands for any number of items: `*` among bytes, `**` among folders. */
const many = Symbol("many");
type Wild<T> = readonly (T | typeof many)[];
/** One byte, or a test of one. */
type Atom = string | ((byte: string) => boolean);

export interface Pattern {
  /** It starts with `!`. */
  readonly keeps: boolean;
  readonly onlyFolders: boolean;
  /** It has no slash, so it is held against a path's last name alone. */
  readonly anyDepth: boolean;
  readonly names: Wild<Wild<Atom>>;
}

const classes = new Map(
  Object.entries({
    alnum: /[a-z\d]/i,
    alpha: /[a-z]/i,
    blank: /[ \t]/,
    cntrl: /[^ -~\x80-\xff]/,
    digit: /\d/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[ \t\n\r]/,
    upper: /[A-Z]/,
    xdigit: /[\da-f]/i,
  }),
);

/** The patterns of a file, the last first, since that is the one that decides. */
export function parsePatterns(bytes: string): Pattern[] {
  const lines = bytes.replace(/^\xef\xbb\xbf/, "").split("\n");
  return lines.flatMap((line) => (line.startsWith("#") ? [] : (parseLine(trimmed(line)) ?? []))).reverse();
}

/** A line ends at a zero byte, and loses the spaces at its end that no backslash protects. */
function trimmed(line: string): string {
  const [text = ""] = line.replace(/\r$/, "").split("\0", 1);
  let end = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "\\") end = ++at + 1;
    else if (text[at] !== " ") end = at + 1;
  }
  return text.slice(0, end);
}

/** Undefined for a line that can match nothing. */
function parseLine(line: string): Pattern | undefined {
  const [keeps, onlyFolders] = [line.startsWith("!"), line.endsWith("/")];
  const whole = line.slice(keeps ? 1 : 0, onlyFolders ? -1 : undefined);
  const text = whole.replace(/^\//, "");
  if (text === "") return undefined;
  const names: (Wild<Atom> | typeof many)[] = [];
  let name: (Atom | typeof many)[] = [];
  const endName = (mayBeNone: boolean): void => {
    const isDeep = name.length > 1 && name.every((atom) => atom === many);
    if (!isDeep || !mayBeNone) names.push(name);
    if (isDeep) names.push(many);
    name = [];
  };
  for (let at = 0; at < text.length;) {
    const isEscaped = text[at] === "\\";
    if (isEscaped && ++at === text.length) return undefined;
    const byte = text.charAt(at++);
    if (byte === "/") endName(!isEscaped);
    else if (isEscaped || !"*?[".includes(byte)) name.push(byte);
    else if (byte !== "[") name.push(byte === "*" ? many : () => true);
    else {
      const set = parseSet(text, at);
      if (set === undefined) return undefined;
      name.push(set.has);
      at = set.end;
    }
  }
  endName(false);
  return { keeps, onlyFolders, anyDepth: !whole.includes("/"), names };
}

/** A `[...]` whose first byte is at `start`. Undefined when it is not closed, or names an unknown class. */
function parseSet(text: string, start: number): { has: (byte: string) => boolean; end: number } | undefined {
  const isNegated = text[start] === "!" || text[start] === "^";
  const first = isNegated ? start + 1 : start;
  const tests: ((byte: string) => boolean)[] = [];
  let at = first;
  const next = (): string => text.charAt((at += text[at] === "\\" ? 2 : 1) - 1);
  while (at === first || text[at] !== "]") {
    if (at >= text.length) return undefined;
    const close = text.startsWith("[:", at) ? text.indexOf("]", at) : 0;
    if (close < 0) return undefined;
    if (close > at + 2 && text[close - 1] === ":") {
      const members = classes.get(text.slice(at + 2, close - 1));
      if (members === undefined) return undefined;
      tests.push((byte) => members.test(byte));
      at = close + 1;
    } else {
      const low = next();
      let high = low;
      if (text[at] === "-" && text[at + 1] !== "]") {
        at++;
        high = next();
      }
      tests.push((byte) => byte === low || (byte >= low && byte <= high));
    }
  }
  return { has: (byte) => tests.some((test) => test(byte)) !== isNegated, end: at + 1 };
}

/** `path` holds the names from the pattern's folder down. */
export function matches({ names, anyDepth }: Pattern, path: readonly string[]): boolean {
  return matchesAll(names, anyDepth ? path.slice(-1) : path, matchesName);
}

function matchesName(atoms: Wild<Atom>, name: string): boolean {
  return matchesAll(atoms, name, matchesByte);
}

function matchesByte(atom: Atom, byte: string): boolean {
  return typeof atom === "string" ? atom === byte : atom(byte);
}

/** Only the latest wildcard is ever widened, so the time is at most the product of the two lengths. */
function matchesAll<T>(pattern: Wild<T>, items: ArrayLike<string>, fits: (part: T, item: string) => boolean): boolean {
  let at = 0;
  let afterWildcard = -1;
  let swallowed = 0;
  for (let index = 0; index < items.length;) {
    const part = pattern[at];
    if (part === many) {
      afterWildcard = ++at;
      swallowed = index;
    } else if (part !== undefined && fits(part, items[index] ?? "")) {
      at++;
      index++;
    } else if (afterWildcard < 0) {
      return false;
    } else {
      at = afterWildcard;
      index = ++swallowed;
    }
  }
  while (pattern[at] === many) at++;
  return at === pattern.length;
}
