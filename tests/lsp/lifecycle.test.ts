import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import * as rpc from 'vscode-jsonrpc/node.js';
import { COMMAND, hdlc, startHdlc } from '../support/command.js';
import { LONG, scratchFolder } from '../support/tools.js';

const textDocument = { uri: 'untitled:a.hdl', languageId: 'hdl', version: 1, text: 'a=1' };

function talk(reader, writer) {
  const connection = rpc.createMessageConnection(reader, writer);
  connection.listen();
  onTestFinished(() => connection.dispose());
  return connection;
}

function start(...words) {
  const { child, ended } = startHdlc(scratchFolder(), '--lsp', ...words);
  return { child, ended, connection: talk(child.stdout, child.stdin) };
}

const initialize = (connection, capabilities = {}) => connection.sendRequest('initialize', { capabilities });
const symbols = (connection) => connection.sendRequest('textDocument/documentSymbol', { textDocument });

test('only what comes between initialize and shutdown is served', async () => {
  const { connection, ended } = start('--stdio', `--clientProcessId=${process.pid}`);
  await connection.sendNotification('textDocument/didOpen', { textDocument });
  await expect(symbols(connection)).rejects.toMatchObject({ code: -32002 });
  await expect(connection.sendRequest('shutdown')).rejects.toMatchObject({ code: -32002 });
  await initialize(connection);
  await expect(initialize(connection)).rejects.toMatchObject({ code: -32600 });
  expect(await symbols(connection)).toBeNull();
  expect(await connection.sendRequest('shutdown')).toBeNull();
  await expect(symbols(connection)).rejects.toMatchObject({ code: -32600 });
  await connection.sendNotification('exit');
  expect(await ended).toBe(0);
});

test('to exit or hang up with no shutdown is status 1', async () => {
  const [exits, hangsUp] = [start(), start()];
  await exits.connection.sendNotification('exit');
  hangsUp.child.stdin.end();
  expect([await exits.ended, await hangsUp.ended]).toEqual([1, 1]);
});

test("the server ends with the editor's process", async () => {
  const editor = spawn(process.execPath, ['-e', '']);
  await once(editor, 'exit');
  expect(await start('--clientProcessId', String(editor.pid)).ended).toBe(1);
});

test('an editor that can watch files is asked to', async () => {
  const { connection } = start();
  const asked = new Promise((resolve) => connection.onRequest('client/registerCapability', resolve));
  await initialize(connection, { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } });
  await connection.sendNotification('initialized', {});
  expect(await asked).toMatchObject({ registrations: [{ method: 'workspace/didChangeWatchedFiles' }] });
});

test.each(['--pipe', '--socket', '--port'])('%s connects to the editor', LONG, async (flag) => {
  const folder = scratchFolder();
  const listener = createServer();
  onTestFinished(() => void listener.close());
  listener.listen(flag === '--pipe' ? { path: join(folder, 'editor') } : { port: 0, host: '127.0.0.1' });
  await once(listener, 'listening');
  const { ended } = startHdlc(folder, '--lsp', `${flag}=${listener.address().port ?? listener.address()}`);
  const [socket] = await once(listener, 'connection');
  expect(await initialize(talk(socket, socket))).toMatchObject({ serverInfo: { name: 'hdlc' } });
  socket.end();
  expect(await ended).toBe(1);
});

test('--node-ipc talks to the program that forked it', async () => {
  const child = fork(COMMAND, ['--lsp', '--node-ipc'], { execArgv: [] });
  const connection = talk(new rpc.IPCMessageReader(child), new rpc.IPCMessageWriter(child));
  expect(await initialize(connection)).toMatchObject({ serverInfo: { name: 'hdlc' } });
  child.disconnect();
  expect((await once(child, 'exit'))[0]).toBe(1);
});

test.each(['--pipe=nothing', '--node-ipc', '--socket'])('%s with nobody there is wrong usage', (flag) => {
  expect(hdlc(scratchFolder(), '--lsp', flag)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^hdlc: .*\n$/),
  });
});
