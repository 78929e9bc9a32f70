// Hands each request to its feature, and puts the answer in the form that the client takes.
import {
  type CancellationToken,
  type ClientCapabilities,
  CodeActionKind,
  type Connection,
  type Location as Link,
  LSPErrorCodes,
  MessageType,
  type Position,
  ResponseError,
  ShowMessageNotification,
  type TextDocumentIdentifier,
  type TextDocuments,
  type WorkspaceEdit,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Location } from "../diagnostics/diagnostic.js";
import { languageOf } from "../emit/format/index.js";
import { isTemplate, kindOf } from "../source/file-kind.js";
import { workspaceEdit } from "./edits.js";
import { completions } from "./features/completion.js";
import { foldingRanges, yamlFoldingRanges } from "./features/folding.js";
import { formattingEdits } from "./features/formatting.js";
import { hover } from "./features/hover.js";
import { notesOn } from "./features/notes.js";
import { definitions, highlights, references } from "./features/navigation.js";
import { quickFixes } from "./features/quick-fixes.js";
import { prepareRename, refuse, rename } from "./features/rename.js";
import { semanticTokens } from "./features/semantic-tokens.js";
import { documentSymbols, flattened, workspaceSymbols } from "./features/symbols.js";
import type { Spot } from "./lookup.js";
import { normalized, rangeOf } from "./places.js";
import { pathOf, type Projects } from "./projects.js";
import { published } from "./publisher.js";
import type { Results } from "./results/results.js";

export interface Services {
  readonly connection: Connection;
  readonly documents: TextDocuments<TextDocument>;
  readonly projects: Projects;
  readonly results: Results;
  readonly client: () => ClientCapabilities;
  readonly lookAtDisk: () => void;
}

/** How a client that takes no edit in a code action applies a quick fix. */
export const applyCommand = "nk-ts.applyFix";

interface Params {
  readonly textDocument: TextDocumentIdentifier;
  readonly position?: Position;
}

type Handler<P, R> = (params: P, token: CancellationToken) => R | null;

function checkNotCancelled(token: CancellationToken): void {
  if (token.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, "cancelled");
}

export function answerRequests({ connection, documents, projects, results, client, lookAtDisk }: Services): void {
  const uriOf = (path: string): string => projects.uriOf(path);
  const linkTo = (location: Location): Link => ({ uri: uriOf(location.path), range: rangeOf(location) });

  /** For a feature that needs the project. */
  function atSpot<P extends Params, R>(answer: (spot: Spot, params: P, token: CancellationToken) => R): Handler<P, R> {
    return (params, token) => {
      checkNotCancelled(token);
      const path = pathOf(params.textDocument.uri);
      const analysis = path === undefined ? undefined : projects.analysisOf(path);
      if (path === undefined || analysis === undefined) return null;
      return answer({ analysis, path, position: params.position ?? { line: 0, character: 0 } }, params, token);
    };
  }

  /** For one that needs only the text, which need not be a file's. `name` tells its language. */
  function onText<P extends Params, R>(answer: (name: string, text: string, params: P) => R): Handler<P, R> {
    return (params, token) => {
      checkNotCancelled(token);
      const { uri } = params.textDocument;
      const document = documents.get(uri);
      const name = kindOf(uri) ? uri : `.${document?.languageId.replace(/^nk-/, "") ?? ""}`;
      const text = document?.getText() ?? atSpot(({ analysis, path }) => analysis.textOf(path))(params, token);
      return text === null || kindOf(name) === undefined ? null : answer(name, text, params);
    };
  }

  connection.onDefinition(atSpot((spot) => definitions(spot).map(linkTo)));
  connection.onReferences(atSpot((spot, { context }) => references(spot, context.includeDeclaration).map(linkTo)));
  connection.onDocumentHighlight(atSpot((spot) => highlights(spot).map((it) => ({ range: rangeOf(it) }))));
  connection.onCompletion(atSpot(completions));
  connection.onHover(
    atSpot((spot) => hover(spot, client().textDocument?.hover?.contentFormat?.includes("markdown") === true)),
  );
  connection.onPrepareRename(atSpot(prepareRename));
  connection.onRenameRequest((params, token) => {
    lookAtDisk();
    return atSpot((spot) => {
      const { edits, moves, notice } = rename(spot, params.newName);
      if (moves.length > 0 && client().workspace?.workspaceEdit?.resourceOperations?.includes("rename") !== true)
        refuse("its file must be renamed too, which this editor cannot do");
      if (notice !== undefined)
        void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message: notice });
      return workspaceEdit(edits, moves, projects);
    })(params, token);
  });
  connection.onCodeAction(
    atSpot(({ analysis, path }, { range, context }) => {
      if (context.only?.includes(CodeActionKind.QuickFix) === false) return [];
      const takesEdits = client().textDocument?.codeAction?.codeActionLiteralSupport !== undefined;
      return quickFixes(analysis, path, range).map(({ title, diagnostic, edit: change }) => {
        const edit = workspaceEdit([change], [], projects);
        if (!takesEdits) return { title, command: applyCommand, arguments: [edit], edit };
        return { title, kind: CodeActionKind.QuickFix, diagnostics: [published(diagnostic)], edit };
      });
    }),
  );
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === applyCommand) await connection.workspace.applyEdit(edit as WorkspaceEdit);
    return null;
  });
  const { semanticTokens: tokens, inlayHint } = connection.languages;
  tokens.on(
    (params, token) => atSpot(({ analysis, path }) => semanticTokens(analysis, path))(params, token) ?? { data: [] },
  );
  connection.onCodeLens(
    atSpot(async ({ path }, _, token) => {
      const notes = await notesOn(path, projects, results, token);
      checkNotCancelled(token);
      return notes.map(({ location, text }) => ({ range: rangeOf(location), command: { title: text, command: "" } }));
    }),
  );
  inlayHint.on(
    atSpot(async ({ path }, { range: { start, end } }, token) => {
      const notes = await notesOn(path, projects, results, token);
      checkNotCancelled(token);
      return notes.flatMap(({ location: { line, sourceLine }, text: label }) => {
        const position = { line: line - 1, character: sourceLine.length };
        return position.line < start.line || position.line > end.line ? [] : { position, label, paddingLeft: true };
      });
    }),
  );
  connection.onWorkspaceSymbol(({ query }) => workspaceSymbols(projects.everyAnalysis(), query, uriOf));
  connection.onDocumentSymbol(
    onText((name, text, { textDocument: { uri } }) => {
      const symbols = documentSymbols(name, normalized(text));
      return client().textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? symbols
        : flattened(uri, symbols);
    }),
  );
  connection.onFoldingRanges(
    onText((name, text) => (kindOf(name) === "yaml" ? yamlFoldingRanges : foldingRanges)(normalized(text))),
  );
  connection.onDocumentFormatting(
    onText((name, text) => {
      const language = languageOf(name);
      return language === undefined ? [] : formattingEdits(language, text, isTemplate(name));
    }),
  );
}
