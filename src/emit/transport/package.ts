import type { Package } from "../../spec/model.js";
import { lineComment } from "../escape.js";
import { printCompositeCodec } from "./codecs.js";
import type { TransportFile } from "./context.js";
import { printDispatcher, printProxy } from "./interface.js";
import { printDescriptor, printMessages } from "./messages.js";
import { wants } from "./options.js";
import { printDefinitions } from "./types.js";

export function printPackage(file: TransportFile, description: Package): void {
  const { options, symbols } = file;
  const { interface: served } = description;
  file.print(lineComment(description.doc));
  printDefinitions(file, description);
  if (!wants(options, "messages")) return;
  for (const member of description.definitions.values()) if ("fields" in member) printCompositeCodec(file, member);
  for (const method of symbols.methods) printMessages(file, method);
  if (served === undefined || !(wants(options, "client") || wants(options, "server"))) return;
  for (const method of symbols.methods) printDescriptor(file, method);
  if (wants(options, "client")) printProxy(file, served);
  if (wants(options, "server")) printDispatcher(file, served);
}
