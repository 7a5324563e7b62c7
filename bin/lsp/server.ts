import { resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createConnection,
  TextDocuments,
  TextDocumentSyncKind,
  type ServerCapabilities,
  type TextDocumentPositionParams,
  type TextEdit,
} from 'vscode-languageserver/node.js';
import { format } from '../../compiler/syntax/format.js';
import { complete } from './completion.js';
import type { Document } from './document.js';
import { definition, editorDiagnostic, hover, references } from './navigation.js';
import { offsetOf, pathOf, rangeOf } from './positions.js';
import { documentSymbols } from './symbols.js';
import { serveJobs } from './threads.js';
import { Workspace } from './workspace.js';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  completionProvider: { triggerCharacters: ['.'] },
  documentSymbolProvider: true,
  documentFormattingProvider: true,
};

function formattingEdits({ file, lines }: Document): TextEdit[] {
  const result = format(file);
  if (!('text' in result) || result.text === file.text) return [];
  return [{ range: rangeOf(lines, { start: 0, end: file.text.length }), newText: result.text }];
}

/** Speaks the language server protocol on standard input and output, until the editor leaves. */
export function startLanguageServer(include: readonly string[] = []): void {
  if (!isMainThread) return serveJobs();
  const connection = createConnection(process.stdin, process.stdout);
  const workspace = new Workspace((document, found) => {
    const diagnostics = (found ?? []).map((diagnostic) => editorDiagnostic(document, diagnostic));
    void connection.sendDiagnostics({ uri: document.uri, version: found && document.version, diagnostics });
  });

  connection.onInitialize(({ initializationOptions, workspaceFolders, rootUri }) => {
    const root = pathOf(workspaceFolders?.[0]?.uri ?? rootUri ?? '.');
    const given: unknown = initializationOptions?.include;
    const folders = Array.isArray(given) ? given.filter((folder) => typeof folder === 'string') : [];
    workspace.include = [
      ...include.map((folder) => resolve(folder)),
      ...folders.map((folder) => resolve(root, folder)),
    ];
    return { capabilities: CAPABILITIES, serverInfo: { name: 'hdlc' } };
  });

  const texts = new TextDocuments(TextDocument);
  texts.onDidChangeContent(({ document }) => workspace.update(document.uri, document.version, document.getText()));
  texts.onDidClose(({ document }) => workspace.close(document.uri));
  connection.onDidChangeWatchedFiles(({ changes }) => changes.forEach(({ uri }) => workspace.fileChanged(uri)));

  async function at<T>(
    { textDocument, position }: TextDocumentPositionParams,
    answer: (document: Document, offset: number) => T,
  ): Promise<T | null> {
    const document = workspace.get(textDocument.uri);
    if (!document) return null;
    await workspace.whenChecked(document);
    return answer(document, offsetOf(document.lines, position));
  }
  connection.onHover((request) => at(request, hover));
  connection.onDefinition((request) => at(request, definition));
  connection.onReferences((request) =>
    at(request, (document, offset) =>
      references(document, offset, workspace.documents, request.context.includeDeclaration),
    ),
  );
  connection.onCompletion(({ textDocument, position }) => {
    const document = workspace.get(textDocument.uri);
    return document ? complete(workspace, document, offsetOf(document.lines, position)) : null;
  });
  connection.onDocumentSymbol(({ textDocument }) => {
    const document = workspace.get(textDocument.uri);
    return document ? documentSymbols(document.parsed.tree, document.lines) : null;
  });
  connection.onDocumentFormatting(({ textDocument }) => {
    const document = workspace.get(textDocument.uri);
    return document ? formattingEdits(document) : null;
  });

  texts.listen(connection);
  connection.listen();
}
