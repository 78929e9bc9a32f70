import { error, warning } from "../message.js";

export interface Problem {
  readonly problem: string;
  readonly hint?: string | undefined;
}

export const templateMessages = {
  "preprocessor-disabled": error(
    "A policy file uses Ginger, and `nk-psl-gen-ts` was not told to expand it.",
    "this file is a Ginger template, which needs `--enable-preprocessor`",
  ),
  "template-syntax": error<Problem>(
    "A Ginger tag is malformed, unclosed or not supported.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
  "template-error": error<Problem>(
    "An expression in a Ginger template cannot be evaluated.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
  "ginger-meaning": warning<Problem>(
    "Ginger reads a construct otherwise than Jinja does, or than it seems to, and the policy depends on it.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
  "not-ginger": warning<{ what: string; hint?: string | undefined }>(
    "A template uses a construct that Ginger refuses or makes nothing of. Here it has its meaning from Jinja.",
    ({ what }) => `Ginger does not take ${what}, so the vendor's compiler will not make this policy`,
    ({ hint }) => hint,
  ),
  "text-is-true": warning<{ text: string }>(
    "A condition in a Ginger template tests a text such as `OFF` or `0`. Any text but the empty one is true.",
    ({ text }) => `the text \`${text}\` counts as true here`,
    "leave the variable undefined to make it false, or compare it with `==`",
  ),
  "commented-tag": warning(
    "Ginger tags in comments enclose code, in a file that is not expanded because it has no tag outside comments.",
    "this tag is in a comment and is ignored, so the code that it encloses always counts",
    "move the tags out of their comments, or delete them",
  ),
  "include-not-found": error<{ name: string }>(
    "The file of a Ginger `include`, or of an `#include` in security.cfg, does not exist.",
    ({ name }) => `cannot find the included file \`${name}\``,
    "put it beside this file, or add its folder with `-I`",
  ),
  "include-outside": error<{ name: string }>(
    "A Ginger `include` leads out of the source and include folders, by its path or through a link.",
    ({ name }) => `\`${name}\` is outside the source and include folders`,
    "add its folder with `-I` if the template may read it",
  ),
};
