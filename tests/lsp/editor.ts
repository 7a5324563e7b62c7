import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node.js';
import type { PublishDiagnosticsParams } from 'vscode-languageserver';
import { COMMAND } from '../support/command.js';

/** A protocol client that drives a server as an editor would. In a text, `‸` marks the cursor. */
export class Editor {
  readonly process;
  readonly connection;
  private version = 0;
  private readonly opened = new Set<string>();
  private listeners: ((published: PublishDiagnosticsParams) => boolean)[] = [];

  constructor(private readonly folder: string) {
    this.process = spawn(process.execPath, [COMMAND, '--lsp'], { stdio: ['pipe', 'pipe', 'inherit'] });
    const { stdout, stdin } = this.process;
    this.connection = createMessageConnection(new StreamMessageReader(stdout), new StreamMessageWriter(stdin));
    this.connection.onNotification('textDocument/publishDiagnostics', (published: PublishDiagnosticsParams) => {
      this.listeners = this.listeners.filter((listener) => !listener(published));
    });
    this.connection.listen();
  }

  uri(name: string) {
    return name.includes(':') ? name : pathToFileURL(join(this.folder, name)).href;
  }

  async start(initializationOptions = {}) {
    const rootUri = pathToFileURL(this.folder).href;
    await this.connection.sendRequest('initialize', {
      processId: null,
      rootUri,
      capabilities: {},
      initializationOptions,
    });
    await this.connection.sendNotification('initialized', {});
  }

  /** Resolves to the exit status. */
  async stop() {
    const exited = new Promise((resolve) => this.process.on('exit', resolve));
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    return exited.finally(() => this.connection.dispose());
  }

  /** The next diagnostics for a document, from this version on. */
  published(name: string, version = 0) {
    return new Promise<PublishDiagnosticsParams['diagnostics']>((resolve) =>
      this.listeners.push((published) => {
        const isWanted = published.uri === this.uri(name) && published.version! >= version;
        if (isWanted) resolve(published.diagnostics);
        return isWanted;
      }),
    );
  }

  /** Replaces a document's text, or a range of it, and resolves to its diagnostics. */
  write(name: string, text: string, range?: object) {
    const textDocument = { uri: this.uri(name), version: ++this.version };
    const diagnostics = this.published(name, this.version);
    if (this.opened.has(name))
      this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text, range }] });
    else
      this.connection.sendNotification('textDocument/didOpen', {
        textDocument: { ...textDocument, languageId: 'hdl', text },
      });
    this.opened.add(name);
    return diagnostics;
  }

  async close(name: string) {
    this.opened.delete(name);
    await this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(name) } });
  }

  /** Writes a text and sends a request at its cursor. */
  ask(method: string, marked: string, name = 'main.hdl') {
    this.write(name, marked.replace('‸', ''));
    const before = marked.split('‸')[0].split(/\r?\n/);
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uri(name) },
      position: { line: before.length - 1, character: before.at(-1)!.length },
      context: { includeDeclaration: true },
      options: { tabSize: 2, insertSpaces: true },
    });
  }
}
