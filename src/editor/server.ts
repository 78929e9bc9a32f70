// The language server: what it offers, and how it follows the client's documents. `requests.ts` has what it answers.
import {
  CodeLensRefreshRequest,
  createConnection,
  InlayHintRefreshRequest,
  type ServerCapabilities,
  TextDocuments,
  TextDocumentSyncKind,
  type ClientCapabilities,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { legend } from "./features/semantic-tokens.js";
import { pathOf, Projects } from "./projects.js";
import { Publisher } from "./publisher.js";
import { answerRequests, applyCommand } from "./requests.js";
import { Results } from "./results/results.js";

export interface ServerOptions {
  readonly version: string;
  /** The script of the processes that run tests and goals. */
  readonly workerPath: string;
}

function capabilitiesFor({ textDocument }: ClientCapabilities): ServerCapabilities {
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    completionProvider: { triggerCharacters: [".", "=", '"'] },
    hoverProvider: true,
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    codeActionProvider: true,
    ...(!textDocument?.codeAction?.codeActionLiteralSupport && {
      executeCommandProvider: { commands: [applyCommand] },
    }),
    codeLensProvider: {},
    // Results are shown once: as hints only where there are no lenses.
    inlayHintProvider: textDocument?.codeLens === undefined,
    documentFormattingProvider: true,
    renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    foldingRangeProvider: true,
    semanticTokensProvider: { legend, full: true },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
}

/** Serves one client on standard input and output, until it leaves. */
export function serve({ version, workerPath }: ServerOptions): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const projects = new Projects();
  const results = new Results(projects, workerPath);
  let client: ClientCapabilities = {};
  let refresh: NodeJS.Timeout | undefined;
  const publisher = new Publisher(connection, projects, {
    versionOf: (uri) => documents.get(uri)?.version,
    onChecked() {
      // A change in one file changes the results beside others.
      const { codeLens, inlayHint } = client.workspace ?? {};
      const type = codeLens?.refreshSupport ? CodeLensRefreshRequest.type : InlayHintRefreshRequest.type;
      clearTimeout(refresh);
      if (codeLens?.refreshSupport === true || inlayHint?.refreshSupport === true)
        refresh = setTimeout(() => void connection.sendRequest(type).catch(() => undefined), 300);
    },
  });
  const pathsOf = (folders: readonly { uri: string }[]): string[] => folders.flatMap(({ uri }) => pathOf(uri) ?? []);

  connection.onInitialize((params) => {
    client = { ...params.capabilities };
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- a client without workspace folders gives only this
    const { workspaceFolders, rootUri } = params;
    projects.folders = pathsOf(workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []));
    return { capabilities: capabilitiesFor(client), serverInfo: { name: "nk-ts", version } };
  });
  connection.onInitialized(() => {
    if (client.workspace?.workspaceFolders !== true) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      projects.folders = [...projects.folders.filter((it) => !pathsOf(removed).includes(it)), ...pathsOf(added)];
      publisher.schedule();
    });
  });
  documents.onDidOpen(() => publisher.lookAtDisk());
  documents.onDidChangeContent(({ document }) => {
    projects.setText(document.uri, document.getText());
    publisher.schedule();
  });
  documents.onDidClose(({ document }) => {
    projects.setText(document.uri, undefined);
    publisher.lookAtDisk();
  });
  documents.onDidSave(() => publisher.lookAtDisk());
  connection.onDidChangeWatchedFiles(() => publisher.lookAtDisk());
  answerRequests({
    connection,
    documents,
    projects,
    results,
    client: () => client,
    lookAtDisk: () => publisher.lookAtDisk(),
  });
  process.on("exit", () => results.stop());
  documents.listen(connection);
  connection.listen();
}
