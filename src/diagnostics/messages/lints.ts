import { error, listOf, warning } from "../message.js";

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
  "unreachable-rule": warning<{ cause: "denial" | "default" | "label"; place: string }>(
    "A rule is under an unconditional denial, or an arm of `choice` comes after `_` or repeats a label.",
    ({ cause, place }) =>
      ({
        denial: `this rule never takes effect: the rule at ${place} denies every event that it applies to`,
        default: `this arm is never taken: it comes after the \`_\` at ${place}`,
        label: `this arm is never taken: the arm at ${place} has the same label`,
      })[cause],
    ({ cause }) =>
      ({
        denial: "one denial outweighs any grant, and what no rule grants is denied without `deny ()`",
        default: "move `_` to the end",
        label: undefined,
      })[cause],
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
      const listed = listOf(methods, "and", maxListed).replace(/\d+ more$/, "others");
      const requests = methods.length === 0 ? "every request granted here" : listed;
      return `the response to ${requests} is always denied`;
    },
    ({ response, denial }) => {
      if (response === undefined) return "a response is an event of its own: add a `response` binding";
      return denial === undefined ? `grant it under \`${response}\`` : `the rule at ${denial} denies it`;
    },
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
