/* global require, exports */
/* eslint-disable @typescript-eslint/no-require-imports */
const { workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration('hdlc');
  client = new LanguageClient(
    'hdlc',
    { command: settings.get('path'), args: ['--lsp'] },
    {
      documentSelector: [{ language: 'hdl' }],
      initializationOptions: { include: settings.get('include') },
      synchronize: { fileEvents: workspace.createFileSystemWatcher('**/*.{hdl,hex,bin,mem}') },
    },
  );
  return client.start();
};

exports.deactivate = () => client?.stop();
