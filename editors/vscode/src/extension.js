import { commands } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

const languages = ["idl", "cdl", "edl", "psl", "goals", "cfg"];

let client;

export async function activate(context) {
  const module = context.asAbsolutePath("dist/server/bin/nk-ts.js");
  const documentSelector = [
    ...languages.map((name) => ({ language: `nk-${name}` })),
    { scheme: "file", pattern: "**/{*init*.yaml,*init*.yaml.in,nk.config.yaml}" },
  ];
  client = new LanguageClient("nk-ts", { module, args: ["lsp"], transport: TransportKind.stdio }, { documentSelector });
  context.subscriptions.push(commands.registerCommand("nk-ts.restart", () => client.restart()));
  await client.start();
}

export function deactivate() {
  return client?.stop();
}
