import type { Variant } from "../../spec/model.js";
import { docComment, stringLiteral } from "../escape.js";
import { runtimeModule } from "../generated-file.js";
import { messageCodec } from "./codecs.js";
import type { TransportFile } from "./context.js";
import type { MethodSymbols } from "./symbols.js";
import { fieldsInterface } from "./types.js";

/** The types and codecs of one method's messages, and the class of its error. */
export function printMessages(file: TransportFile, symbols: MethodSymbols): void {
  const { method } = symbols;
  const hasErrors = method.error.parameters.length > 0;
  const variants: Variant[] = hasErrors ? ["request", "response", "error"] : ["request", "response"];
  for (const variant of variants) {
    const message = method[variant];
    if (message.parameters.length > 0) file.print(fieldsInterface(file, symbols[variant], message.parameters));
    file.print(messageCodec(file, symbols[variant], message, method.mid, variant === "error"));
  }
  if (!hasErrors) return;
  const base =
    file.options.extendedErrors === false
      ? file.importValue(runtimeModule, "StatusError")
      : `${file.importValue(runtimeModule, "ServerError")}<${symbols.error}>`;
  file.print([
    ...docComment(`The error of \`${method.name}\`: a server throws it, and the client's call rejects with it.`),
    `export class ${symbols.errorClass} extends ${base} {`,
    [`override readonly name = ${stringLiteral(symbols.errorClass)};`],
    "}",
  ]);
}

/** Ties a method's messages together for the proxy and the dispatcher. */
export function printDescriptor(file: TransportFile, symbols: MethodSymbols): void {
  const { method, request, response, error, errorClass } = symbols;
  const argument = file.options.extendedErrors === false ? "parameters.status" : "parameters";
  const errors =
    method.error.parameters.length === 0
      ? `${file.wire}.plainErrorCodec(${method.mid})`
      : `${file.wire}.errorCodec(${error}, ${errorClass}, (parameters) => new ${errorClass}(${argument}))`;
  file.print([
    `const ${symbols.descriptor} = {`,
    [`request: ${request},`, `response: ${response},`, `error: ${errors},`],
    "};",
  ]);
}
