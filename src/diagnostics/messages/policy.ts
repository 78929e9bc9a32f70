import { didYouMean, error, listOf, type Unknown, warning } from "../message.js";

const movedIncludes: Readonly<Record<string, string>> = {
  "nk.struct": "nk.basic",
  "nk.pred": "nk.basic",
  "nk.bool": "nk.basic",
  "nk.math": "nk.basic",
};

export const policyMessages = {
  "unknown-model": error<Unknown>(
    "A `use nk.*` include or a `policy object` names a security model that does not exist.",
    ({ name }) => `unknown security model \`${name}\``,
    ({ name, suggestion }) =>
      didYouMean({ suggestion: Object.hasOwn(movedIncludes, name) ? movedIncludes[name] : suggestion }),
  ),
  "missing-include": error<{ name: string; include: string }>(
    "A security model is used, but the file that provides it is not included.",
    ({ name }) => `\`${name}\` is not included`,
    ({ include }) => `add \`use ${include}._\``,
  ),
  "missing-basic": warning(
    "Operators are used without `nk.basic`, which the vendor's compiler may refuse.",
    "this needs `nk.basic`, which the policy does not include",
    "add `use nk.basic._`",
  ),
  "execute-interface": error<{ name: string }>(
    "The `execute:` line names an interface other than the only one that exists.",
    ({ name }) => `the execute interface must be \`kl.core.Execute\`, not \`${name}\``,
  ),
  "unknown-class": error<Unknown>(
    "A selector or test names a process class that the policy does not declare.",
    ({ name }) => `unknown process class \`${name}\``,
    (it) => didYouMean(it) ?? `declare it with \`use EDL ${it.name}\``,
  ),
  "unknown-selector": error<Unknown>(
    "A selector is none of `src`, `dst`, `interface`, `component`, `endpoint` and `method`.",
    ({ name }) => `unknown selector \`${name}\``,
    didYouMean,
  ),
  "selector-not-allowed": error<{ selector: string; event: string }>(
    "An event of this type has nothing for the selector to select.",
    ({ selector, event }) => `\`${event}\` events take no \`${selector}\` selector`,
  ),
  "selector-needs": error<{ selector: string; needed: readonly string[] }>(
    "A selector means nothing without another one.",
    ({ selector, needed }) => `the \`${selector}\` selector needs ${listOf(needed, "or")} beside it`,
  ),
  "selector-conflict": error<{ selector: string; first: string; second: string }>(
    "A selector is given two values, so nothing could match.",
    ({ selector, first, second }) => `\`${selector}\` cannot be both \`${first}\` and \`${second}\``,
  ),
  "selector-mismatch": error<Unknown & { what: string; within: string; hint: string | undefined }>(
    "An interface, component, endpoint or method does not exist where the other selectors look for it.",
    ({ what, name, within }) => `no ${what} \`${name}\` in ${within}`,
    (it) => it.hint ?? didYouMean(it),
  ),
  "shared-name": warning<{ name: string }>(
    "A process class and a component have one name. An error where `component=` gives that name.",
    ({ name }) => `\`${name}\` is the name of both a process class and a component`,
    "`component=` cannot tell them apart: rename one of them",
  ),
  "nested-component": warning<{ name: string; inner: string }>(
    "A binding that can deny selects a component, and so misses the endpoints of the components inside it.",
    ({ name, inner }) => `this binding can deny, but does not apply to \`${inner}\`, which is inside \`${name}\``,
    "`component=` selects only the endpoints that a component declares itself: bind the inner ones too",
  ),
  "kernel-query": warning(
    "A `security` binding selects the kernel, and so never applies.",
    "the kernel makes no security queries, so this binding never applies",
    "`src` is the class of the process that asks",
  ),
  "misplaced-statement": error<{ what: string; where: string }>(
    "A `match` stands in a `choice`, or a section has two audit profiles.",
    ({ what, where }) => `${what} cannot stand in ${where}`,
  ),
  "unknown-object": error<Unknown>(
    "A call or an audit profile names a security model object that is not declared.",
    ({ name }) => `unknown security model object \`${name}\``,
    didYouMean,
  ),
  "unknown-method": error<Unknown & { model: string }>(
    "A security model has no such method.",
    ({ name, model }) => `the ${model} model has no method \`${name}\``,
    didYouMean,
  ),
  "wrong-role": error<{ name: string; is: string; wanted: string; hint: string | undefined }>(
    "Rules stand alone, expressions stand in arguments, and only some expressions can lead a `choice`.",
    ({ name, is, wanted }) => `\`${name}\` is ${is}, where ${wanted} is expected`,
    ({ hint }) => hint,
  ),
  "unknown-name": error<Unknown>(
    "An expression holds a name that means nothing there.",
    ({ name }) => `unknown name \`${name}\``,
    didYouMean,
  ),
  "type-mismatch": error<{ expected: string; found: string; hint?: string | undefined }>(
    "A value has the wrong type.",
    ({ expected, found }) => `expected ${expected}, found ${found}`,
    ({ hint }) => hint,
  ),
  "unknown-field": error<Unknown & { what: string; within: string }>(
    "A message, structure, dictionary or configuration has no such part.",
    ({ what, name, within }) => `no ${what} \`${name}\` in ${within}`,
    didYouMean,
  ),
  "missing-field": error<{ names: readonly string[] }>(
    "An argument or configuration lacks a required part.",
    ({ names }) => `missing ${listOf(names, "and")}`,
  ),
  "unknown-value": error<Unknown & { what: string }>(
    "A state, integrity level, category or audit word is not among those declared.",
    ({ what, name }) => `unknown ${what} \`${name}\``,
    didYouMean,
  ),
  "unknown-key": warning<Unknown>(
    "A StaticMap call names a key that the table does not have, so it always denies.",
    ({ name }) => `the table has no key \`${name}\`, so this always denies`,
    didYouMean,
  ),
  "bad-config": error<{ problem: string }>(
    "A security model object's parameters, or a call's arguments, contradict each other.",
    ({ problem }) => problem,
  ),
  "no-dst-sid": error("A query to the security module has no destination.", "a `security` event has no `dst_sid`"),
  "ambiguous-message": error<{ hint: string }>(
    "`message` is read where the selectors do not fix one method of one interface.",
    "`message` has no single type here",
    ({ hint }) => hint,
  ),
  "bad-regex": error<{ problem: string; position: number; hint: string | undefined }>(
    "A pattern is not a regular expression of the Regex model's dialect.",
    ({ problem, position }) => `bad regular expression at character ${position}: ${problem}`,
    ({ hint }) => hint,
  ),
  "regex-anchor": warning<{ character: string }>(
    "A pattern, group or alternative starts with `^` or ends with `$`, which are ordinary characters since KasperskyOS 1.1.",
    ({ character }) => `\`${character}\` is an ordinary character here, not an anchor`,
    "a pattern always matches the whole text: delete the character, or escape it if it is meant",
  ),
  "regex-habit": warning<{ written: string; meaning: string; hint: string }>(
    "A pattern has something that means another thing in other dialects, such as `{16}` or `+?`.",
    ({ written, meaning }) => `\`${written}\` ${meaning}`,
    ({ hint }) => hint,
  ),
  "regex-empty": warning(
    "A pattern matches no text at all.",
    "this pattern matches no text",
    "`&` and `!` are operators: write `[&]` and `[!]` for the characters",
  ),
  "untyped-complement": warning<{ value: bigint; type: string | undefined }>(
    "A literal under `~` has no typed operand beside it that it fits, so it is 64 bits wide.",
    ({ value, type }) =>
      `the literal ${type === undefined ? "has no type here" : `does not fit \`${type}\``}, ` +
      `so its complement is 0x${value.toString(16).toUpperCase()}`,
    "write the value that is meant, or give the literal a width, as in `~math.uint32 (1)`",
  ),
  "narrow-complement": warning<{ type: string; wider: string }>(
    "`~` works in the width of its operand, and the operand beside it is wider.",
    ({ type, wider }) =>
      `this complement is a \`${type}\`, so it has none of the upper bits of the \`${wider}\` beside it`,
    ({ wider }) =>
      `to have them, widen its operand first, as in \`~math.${wider.toLowerCase()} (x)\`; otherwise cast the result`,
  ),
  "constant-comparison": warning<{ value: bigint; type: string }>(
    "An integer is compared with a literal that its type cannot hold, which in C would have been converted.",
    ({ value, type }) => `no \`${type}\` is ${value}, so this comparison always has the same result`,
    "integers are compared by value, and never wrap",
  ),
  "unknown-profile": error<Unknown>(
    "An `audit` declaration names a profile that is not declared.",
    ({ name }) => `unknown audit profile \`${name}\``,
    didYouMean,
  ),
  "not-auditable": error<{ name: string }>(
    "Objects of Pred, Bool, Math and Struct cannot be covered by an audit.",
    ({ name }) => `\`${name}\` cannot be audited`,
  ),
};
