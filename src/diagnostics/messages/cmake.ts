import { warning } from "../message.js";

export const cmakeMessages = {
  "cmake-not-followed": warning<{ problem: string }>(
    "A CMake file that may bear on an image is malformed, passes a limit, or names a file that cannot be known.",
    ({ problem }) => `CMake's part is not wholly known: ${problem}`,
    "images or values may be missing; name the files, and give values with `-D`",
  ),
};
