import { didYouMean, error, listOf, type Unknown, warning } from "../message.js";

/** The place of the rule that denies, or undefined when no rule grants. */
export interface Denied {
  readonly denial: string | undefined;
}

const maxPlaces = 8;
/** Methods in one message. Those after them are not counted. */
export const maxListed = 8;

/** A path is given once for a run of places in one file. */
function placesOf(places: readonly string[]): string {
  const pathOf = (place = ""): string => place.replace(/\d+:\d+$/, "");
  const shown = places
    .slice(0, maxPlaces)
    .map((place, index) => (pathOf(place) === pathOf(places[index - 1]) ? place.slice(pathOf(place).length) : place));
  return shown.join(", ") + (places.length > maxPlaces ? ` and ${places.length - maxPlaces} more` : "");
}

function remedy({ denial }: Denied, binding: string): string {
  return denial === undefined
    ? `no rule grants it; add \`${binding} { grant () }\``
    : `the rule at ${denial} denies it`;
}

/** No process that a statement speaks of is ever in the state that it asks for. */
export interface Starved {
  readonly object: string;
  /** Given if it speaks of just one of the event's parties. */
  readonly side: "src" | "dst" | undefined;
  readonly className: string | undefined;
  /** It would be, with the parties exchanged. */
  readonly isSwapped: boolean;
}

function lackOf({ object, className }: Starved): string {
  return `no rule gives ${className === undefined ? "its resources" : `\`${className}\``} the state in \`${object}\` for that`;
}

function swapHint(state: Starved | undefined): string | undefined {
  if (state?.isSwapped !== true) return undefined;
  if (state.side === undefined) return "are `src_sid` and `dst_sid` the wrong way round?";
  return didYouMean({ suggestion: state.side === "src" ? "dst_sid" : "src_sid" });
}

function methodsOf(methods: readonly string[]): string {
  return listOf(methods, "and", maxListed).replace(/\d+ more$/, "others");
}

export const lintMessages = {
  "redundant-grant": warning<{
    broad: string;
    include: string | undefined;
    narrow: readonly string[];
    isRepeat: boolean;
  }>(
    "A grant covers every event of other grants, which therefore restrict nothing.",
    ({ broad, include, narrow }) =>
      `the grant for every \`${broad}\`${include === undefined ? "" : ` in \`${include}\``} makes ` +
      `${narrow.length === 1 ? "another grant" : `${narrow.length} other grants`} redundant: ${placesOf(narrow)}`,
    ({ isRepeat }) =>
      isRepeat
        ? "the selectors are the same, so one grant is enough"
        : "grants add up, so a narrow one restricts nothing; remove the broad one if only the narrow ones are meant",
  ),
  "unreachable-rule": warning<{ cause: "denial" | "default" | "label" | "pattern"; place: string }>(
    "A rule is under an unconditional denial, or an arm of `choice` comes after `_` or matches nothing new.",
    ({ cause, place }) =>
      ({
        denial: `this rule never takes effect: the rule at ${place} denies every event that it applies to`,
        default: `this arm is never taken: it comes after the \`_\` at ${place}`,
        label: `this arm is never taken: the arm at ${place} has the same label`,
        pattern: "this arm is never taken: no text that gets this far matches its pattern",
      })[cause],
    ({ cause }) =>
      ({
        denial: "one denial outweighs any grant, and what no rule grants is denied without `deny ()`",
        default: "move `_` to the end",
        label: undefined,
        pattern: "the first arm that matches is taken, and a text is no longer than its IDL type allows",
      })[cause],
  ),
  "constant-condition": warning<{ value: boolean; grants: boolean | undefined; state?: Starved }>(
    "The condition of an `assert` or a `deny`, or a part of it, has the same value for every event.",
    ({ value, grants, state }) => {
      const truth = `${value ? "always" : "never"} true`;
      if (grants === undefined) return `a part of this condition is ${truth}`;
      const effect = state ? `: ${lackOf(state)}` : `, so the rule never ${grants ? "denies" : "grants"}`;
      return `this condition is ${truth}${effect}`;
    },
    ({ state }) =>
      state ? swapHint(state) : "look at `&&` and `||`, and at the values that its parameters' types allow",
  ),
  "never-grants": warning<{
    cause: "fails" | "itself" | "arm" | "rules" | "state";
    place?: string | undefined;
    state?: Starved;
  }>(
    "A rule denies every event that reaches it, in every state that the policy can bring about.",
    ({ cause, place, state }) => {
      const reasons = {
        fails: "one of its expressions always fails",
        itself: "its object allows that in no state",
        arm: "it contradicts the arm that it is in",
        rules: `it contradicts ${place === undefined ? "the other rules for its events" : `the rule at ${place}`}`,
        state: state ? lackOf(state) : "",
      };
      return `this rule can never grant: ${reasons[cause]}`;
    },
    ({ cause, state }) => (cause === "rules" ? "all the rules that match an event must grant it" : swapHint(state)),
  ),
  "never-initialized": warning<{ name: string; initializers: readonly string[] }>(
    "A security model object is used, but no resource ever gets a state in it.",
    ({ name }) => `\`${name}\` is never initialized, so every event that calls it is denied`,
    ({ name, initializers }) =>
      `call ${listOf(
        initializers.map((method) => `${name}.${method}`),
        "or",
      )} first, usually in an \`execute\` binding`,
  ),
  "unreachable-state": warning<{
    name: string;
    state: string;
    initial: string;
    cause: "transitions" | "rules" | "path";
  }>(
    "A Flow machine can never be in one of its states.",
    ({ name, state }) => `\`${name}\` can never be in the state \`${state}\``,
    ({ name, initial, cause }) =>
      ({
        transitions: `no chain of \`transitions\` leads to it from \`${initial}\``,
        rules: `no \`${name}.enter\` that can take effect names it`,
        path: `every way to it from \`${initial}\` goes through a state that no rule enters`,
      })[cause],
  ),
  "start-denied": warning<Denied & { task: string | undefined; src: string; dst: string }>(
    "The policy always denies the start of a task in the init description.",
    ({ task, src, dst }) =>
      `${task === undefined ? "no task can start" : `the task \`${task}\` cannot start`}: ` +
      `the policy never lets \`${src}\` start \`${dst}\``,
    (it) => remedy(it, `execute src=${it.src} dst=${it.dst}`),
  ),
  "channel-denied": warning<Denied & { id: string; src: string; dst: string; isServer: boolean }>(
    "The policy denies every request on a channel in the init description.",
    ({ id, src, dst }) => `every request from \`${src}\` to \`${dst}\` on the channel \`${id}\` is denied`,
    ({ src, dst, isServer, denial }) => {
      if (!isServer) return `\`${dst}\` has no method to call`;
      if (denial !== undefined) return `the rule at ${denial} denies them`;
      return `grant what the client needs under \`request src=${src} dst=${dst}\`, or remove the channel`;
    },
  ),
  "response-denied": warning<Denied & { methods: readonly string[]; response: string | undefined }>(
    "A request can be granted, but its response is always denied.",
    ({ methods, response }) => {
      if (response === undefined) return "the policy grants requests, but every response is denied";
      const requests = methods.length === 0 ? "every request granted here" : methodsOf(methods);
      return `the response to ${requests} is always denied`;
    },
    ({ response, denial }) => {
      if (response === undefined) return "a response is an event of its own: add a `response` binding";
      return denial === undefined ? `grant it under \`${response}\`` : `the rule at ${denial} denies it`;
    },
  ),
  "error-denied": warning<Denied & { methods: readonly string[]; binding: string }>(
    "A method has `error` parameters and can be called, but its error is always denied.",
    ({ methods }) => `the error of ${methodsOf(methods)} is always denied`,
    (it) => remedy(it, it.binding),
  ),
  "misspelt-kernel-name": warning<Unknown & { what: "endpoint" | "method" }>(
    "A binding names an endpoint or a method of the kernel that is one slip away from a known one.",
    ({ what, name }) => `the kernel is not known to have the ${what} \`${name}\``,
    didYouMean,
  ),
  "unknown-warning": warning<Unknown>(
    "An `nk-ts: allow` comment names something that is not the code of a warning.",
    ({ name }) => (name === "" ? "this comment names no warning to allow" : `\`${name}\` is not the code of a warning`),
    (it) => didYouMean(it) ?? "an error cannot be allowed, and a reason goes after ` -- `",
  ),
  "check-cut-short": warning<{ code: string }>(
    "Looking for another warning would take time that grows with the product of the policy's sizes, so it was stopped.",
    ({ code }) => `the search for \`${code}\` took too many steps, and stopped here`,
    "the policy itself is checked in full; `nk-ts explain` tells how any one event is decided",
  ),
  "not-comparable": error(
    "The two arguments of `nk-ts diff` are not two versions of one thing.",
    "this cannot be compared with the old version",
    "give two folders, two policy files, or two descriptions of one kind",
  ),
};
