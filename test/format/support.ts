import { expect } from "vitest";
import { createMemoryHost } from "../../src/index.js";
import { format } from "../../src/operations/format.js";
import { brief } from "../support/compile.js";

export function formattedBytes(path: string, content: string | Uint8Array) {
  const { diagnostics, files } = format([path], { host: createMemoryHost({ [path]: content }) });
  expect(diagnostics.map(brief), String(content)).toEqual([]);
  return Buffer.from(files[0].bytes);
}

export const formatted = (path: string, text: string) => formattedBytes(path, text).toString();
