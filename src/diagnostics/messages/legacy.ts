import { didYouMean, error, type Unknown } from "../message.js";

export const legacyMessages = {
  "cfg-execute-interface": error<{ name: string }>(
    "The `execute =` statement of security.cfg names an interface other than the standard one.",
    ({ name }) => `the execute interface must be \`execute.execute\`, not \`${name}\``,
  ),
  "unsupported-family": error<{ name: string }>(
    "security.cfg uses the `era` or `ocap` family, whose behaviour is not published.",
    ({ name }) => `the \`${name}\` family is not supported`,
    "the supported families are `base`, `flow` and `flow2`",
  ),
  "family-not-included": error<{ name: string }>(
    "security.cfg uses a family without including its file.",
    ({ name }) => `the \`${name}\` family is not included`,
    ({ name }) => `add \`#include <kss/server/${name}.cfg>\``,
  ),
  "cfg-unknown-name": error<Unknown & { what: string }>(
    "security.cfg names a family, family instance, policy or alias that does not exist.",
    ({ what, name }) => `unknown ${what} \`${name}\``,
    didYouMean,
  ),
  "alias-cycle": error<{ name: string }>(
    "A `policy` alias is defined by itself, directly or through others.",
    ({ name }) => `the alias \`${name}\` is defined by itself`,
  ),
  "policy-misuse": error<{ problem: string; hint?: string | undefined }>(
    "A policy in security.cfg lacks a configuration or an argument, has one too many, or stands in the wrong place.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
};
