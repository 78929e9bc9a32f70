// Small changes to the text of a policy. They know nothing of how tests are generated, and many do not compile.

/** Also without comments. Lines keep their numbers. */
export function withoutTests(text) {
  const blank = (part) => part.replace(/[^\n]/g, "");
  return text.replace(
    /("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\/|^assert\b[^]*?^\}/gm,
    (part, quoted) => quoted ?? blank(part),
  );
}

const comparisons = ["<", "<=", ">", ">=", "==", "!="];
const opposites = [
  ["src_sid", "dst_sid"],
  ["&&", "||"],
  ["&", "|"],
  ["+", "-"],
  ["grant", "deny"],
  ["assert", "deny"],
  ["any", "all"],
  ["read", "write"],
  ["invoke", "call"],
  ["add", "remove"],
  ["init", "fini"],
  ["commit", "rollback"],
  ["get", "get_uncommitted"],
  ["request", "response"],
  ["response", "error"],
];

/** The next two of a list, going round. */
function othersOf(list, own) {
  const at = list.indexOf(own);
  return [...list.slice(at + 1), ...list.slice(0, Math.max(at, 0))].slice(0, 2);
}

/** Each is a pattern, and what its matches can become. */
function operatorsFor(text) {
  const all = (pattern) => [...new Set([...text.matchAll(pattern)].map((it) => it[1]))];
  const names = all(/("[\w-]+")/g);
  const valuesOf = (key) =>
    all(new RegExp(String.raw`\b(?:${/src|dst/.test(key) ? "src|dst" : key}) *= *([\w.]+)`, "g"));
  return [
    [/(?<= )(?:[<>]=?|[=!]=)(?= )/g, ([sign]) => comparisons.filter((it) => it !== sign)],
    [/\b(?:0x[\da-f]+|\d+)\b/gi, ([number]) => [1n, -1n].map((by) => String(BigInt(number) + by))],
    [
      /\w+|&&?|\|\|?|[+-]/g,
      ([word]) => opposites.flatMap((pair) => (pair.includes(word) ? pair.filter((it) => it !== word) : [])),
    ],
    [/"[\w-]+"/g, ([name]) => othersOf(names, name)],
    [/, *"[\w-]+"(?= *[\],])|(?<=\[)"[\w-]+",?/g, () => [""]],
    [/(?<=: *\[)(?=")/g, () => names.slice(0, 6).map((name) => `${name}, `)],
    [
      /(?<=pattern *: *")(?:\\.|[^"\\])+/g,
      ([it]) => [
        `${it}.*`,
        `.*${it}`,
        it.slice(1),
        it.replace("+", "*"),
        it.replace("+", ""),
        it.replace(/-\w\]/, (end) => `-${String.fromCharCode(end.charCodeAt(1) - 1)}]`),
      ],
    ],
    [
      /\b(src|dst|interface|component|endpoint|method) *= *([\w.]+),?/g,
      ([, key, name]) => ["", ...othersOf(valuesOf(key), name).map((it) => `${key}=${it}`)],
    ],
    [/\b(?:grant|deny) *\(\)|\b(?:assert|deny) *\(.*\)|\b\w+\.\w+ *\{[^{}]*\}/g, () => ["", "grant ()", "deny ()"]],
  ];
}

export function* mutantsOf(text) {
  const seen = new Set([text]);
  for (const [pattern, replacementsOf] of operatorsFor(text)) {
    for (const match of text.matchAll(pattern)) {
      const head = text.slice(0, match.index);
      for (const replacement of replacementsOf(match)) {
        const mutant = head + replacement + text.slice(match.index + match[0].length);
        if (seen.size === seen.add(mutant).size) continue;
        yield { text: mutant, line: head.split("\n").length, change: `\`${match[0]}\` to \`${replacement}\`` };
      }
    }
  }
}
