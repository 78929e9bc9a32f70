import { didYouMean, error, listOf, type Unknown, warning } from "../message.js";
import { typeAdvice } from "../type-advice.js";

export interface Missing extends Unknown {
  readonly kind: string;
  /** The kind of description that does have this name. */
  readonly actualKind?: string | undefined;
}

function missingHint(missing: Missing): string {
  if (missing.actualKind !== undefined) return `\`${missing.name}\` is a ${missing.actualKind}, not a ${missing.kind}`;
  if (missing.suggestion?.toLowerCase() === missing.name.toLowerCase()) {
    return `names are case-sensitive: did you mean \`${missing.suggestion}\`?`;
  }
  const advice = `add its folder with \`-I\`, or pass \`--external ${missing.name}\` if the SDK or CMake provides it`;
  return [didYouMean(missing), advice].filter(Boolean).join(" Otherwise ");
}

export const specMessages = {
  "description-not-found": error<Missing>(
    "No file describes a process class, component, package or included policy.",
    ({ kind, name }) => `cannot find the ${kind} \`${name}\``,
    missingHint,
  ),
  "name-mismatch": error<{ declared: string; expected: string }>(
    "The name that a file declares contradicts the file's own name, or the name by which it was reached.",
    ({ declared, expected }) => `the file declares \`${declared}\` where \`${expected}\` is expected`,
  ),
  "lowercase-name": error<{ what: string; name: string }>(
    "The last part of a process class, component or package name must start with a capital letter.",
    ({ what, name }) => `the ${what} name \`${name}\` must start with a capital letter`,
  ),
  "underscore-in-name": error<{ what: string; name: string }>(
    "Names of methods, endpoints and component instances, and the last part of a description's name, hold no `_`.",
    ({ what, name }) => `the ${what} name \`${name}\` must not contain \`_\``,
  ),
  "duplicate-name": error<{ what: string; name: string; first: string }>(
    "One name is declared twice in the same scope.",
    ({ what, name }) => `duplicate ${what} \`${name}\``,
    ({ first }) => `first declared at ${first}`,
  ),
  "duplicate-section": error<{ name: string }>(
    "A declaration that may stand once stands twice.",
    ({ name }) => `\`${name}\` may be declared only once`,
  ),
  "reserved-name": error<{ name: string }>(
    "A declaration takes the name of a built-in type.",
    ({ name }) => `\`${name}\` is a built-in type`,
  ),
  "unknown-type": error<Unknown>(
    "A type is neither built in, declared nor imported.",
    ({ name }) => `unknown type \`${name}\``,
    (it) => typeAdvice(it.name) ?? didYouMean(it),
  ),
  "type-before-definition": warning<{ name: string; place: string }>(
    "A type is used above its definition, which the vendor's compiler refuses.",
    ({ name }) => `\`${name}\` is used before it is defined`,
    ({ place }) => `the vendor's compiler needs the definition at ${place} to come first`,
  ),
  "unknown-constant": error<Unknown>(
    "An integer expression names something that is not a constant.",
    ({ name }) => `unknown constant \`${name}\``,
    didYouMean,
  ),
  "wrong-kind-of-name": error<{ name: string; wanted: "type" | "constant" }>(
    "A constant stands where a type is needed, or a type in an integer expression.",
    ({ name, wanted }) => `\`${name}\` is a ${wanted === "type" ? "constant" : "type"}, not a ${wanted}`,
  ),
  "ambiguous-import": error<{ name: string; packages: readonly string[] }>(
    "Two imported packages declare the name that is used.",
    ({ name, packages }) => `\`${name}\` is declared in ${listOf(packages, "and")}`,
    "qualify it with its package's name",
  ),
  "import-cycle": error<{ cycle: readonly string[] }>(
    "Packages import each other.",
    ({ cycle }) => `import cycle: ${cycle.join(" -> ")}`,
  ),
  "definition-cycle": error<{ cycle: readonly string[] }>(
    "A type or constant is defined through itself.",
    ({ cycle }) => `definition cycle: ${cycle.join(" -> ")}`,
  ),
  "component-cycle": error<{ cycle: readonly string[] }>(
    "A component contains itself.",
    ({ cycle }) => `component cycle: ${cycle.join(" -> ")}`,
  ),
  "constant-type": error<{ type: string }>(
    "A constant has a type that is not an integer.",
    ({ type }) => `a constant must have an integer type, not \`${type}\``,
  ),
  "integer-overflow": error<{ value: string; type: string }>(
    "An integer does not fit its type, or a step of an expression leaves the range -2^63 to 2^64-1.",
    ({ value, type }) => `${value} does not fit ${type}`,
  ),
  "division-by-zero": error("An integer expression divides by zero.", "division by zero"),
  "negative-operand": error<{ what: string }>(
    "An exponent or shift count is negative.",
    ({ what }) => `the ${what} must not be negative`,
  ),
  "bad-bound": error<{ value: string; most: number }>(
    "The size of a buffer, array or sequence is not positive, or too large for a 32-bit chunk descriptor.",
    ({ value, most }) => `a size must be from 1 to ${most}, not ${value}`,
  ),
  "empty-type": error<{ what: string; name: string }>(
    "A structure or union has no members.",
    ({ what, name }) => `the ${what} \`${name}\` needs at least one member`,
  ),
  "misplaced-handle": error<{ where: string }>(
    "A `Handle` stands where the kernel could not find it at a fixed offset.",
    ({ where }) => `a \`Handle\` cannot stand in ${where}`,
    "a handle may be a parameter, a structure's field, or an element of an array parameter",
  ),
  "parameter-order": warning<{ name: string; direction: string; after: string }>(
    "Parameters must be ordered `in`, `out`, `error` since KasperskyOS 1.2. An error, but for a CMake project's image.",
    ({ name, direction, after }) => `the \`${direction}\` parameter \`${name}\` follows an \`${after}\` parameter`,
    "order parameters as `in`, then `out`, then `error`",
  ),
  "message-too-large": error<{ what: string; size: number; limit: number }>(
    "The constant part of a message, or a type, is larger than a message header can state.",
    ({ what, size, limit }) => `${what} takes ${size} bytes, and a message's constant part holds at most ${limit}`,
  ),
  "too-many-handles": error<{ what: string; count: number; limit: number }>(
    "A message carries more handles than its header can state.",
    ({ what, count, limit }) => `${what} carries ${count} handles, and the most is ${limit}`,
  ),
  "no-interface": error<{ name: string }>(
    "An endpoint or `security` declaration names a package that has only types.",
    ({ name }) => `the package \`${name}\` declares no interface`,
  ),
  "security-output": error<{ name: string; method: string }>(
    "A method of a security interface has `out` or `error` parameters.",
    ({ name, method }) =>
      `\`${name}\` cannot be a security interface: \`${method}\` has \`out\` or \`error\` parameters`,
  ),
  "extended-errors-needed": error<{ method: string }>(
    "Under `--deprecated-no-extended-errors`, the only error parameter allowed is `UInt16 status`.",
    ({ method }) => `\`${method}\` has error parameters other than a single \`UInt16 status\``,
    "leave out `--deprecated-no-extended-errors`",
  ),
  "opaque-names": warning<{ names: readonly string[] }>(
    "Names from the SDK or `--external` have no description, so they are matched by name only. An error under `--strict`.",
    ({ names }) =>
      `no description for ${listOf(names, "and", 40)}: matched by name, and the SDK's own rules are missing`,
    "add the SDK's include folder with `-I` for a full check",
  ),
  "needs-sdk": error<{ action: string; name: string }>(
    "Something needs the contents of a description that is known only by name.",
    ({ action, name }) => `cannot ${action} without the description of \`${name}\``,
    "add the SDK's include folder with `-I`",
  ),
};
