import { didYouMean, listOf, type Unknown, warning } from "../message.js";

export interface Asked extends Unknown {
  readonly task: string;
  readonly known: readonly string[];
}

function offer(asked: Asked): string | undefined {
  return didYouMean(asked) ?? (asked.known.length > 0 ? `it can have ${listOf(asked.known, "or")}` : undefined);
}

export const cmakeMessages = {
  "cmake-not-followed": warning<{ problem: string }>(
    "A CMake file that may bear on an image is malformed, passes a limit, or names a file that cannot be known.",
    ({ problem }) => `CMake's part is not wholly known: ${problem}`,
    "images or values may be missing; name the files, and give values with `-D`",
  ),
  "source-channel": warning<Asked & { isServer: boolean }>(
    "A task's C or C++ source connects to, or registers, a channel that no solution gives it.",
    ({ task, name, isServer }) =>
      isServer
        ? `no channel \`${name}\` leads to the task \`${task}\``
        : `the task \`${task}\` has no channel \`${name}\``,
    (asked) => offer(asked) ?? "add the connection to the init description",
  ),
  "source-endpoint": warning<Asked>(
    "A task's C or C++ source asks for an endpoint that none of its servers has.",
    ({ task, name }) => `no server of the task \`${task}\` has an endpoint \`${name}\``,
    offer,
  ),
};
