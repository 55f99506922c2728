// Starts `jiapi lsp` for specs, and a server for each language that the settings name.

import * as vscode from "vscode";
import {
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  LanguageClient,
  LanguageClientOptions,
  State,
} from "vscode-languageclient/node";

/** An entry of `jiapi.languages`. It has a `spec` or a `command`. */
interface Language {
  files: string;
  spec?: string;
  command?: string[];
}

interface Server {
  client: LanguageClient;
  /** What ends with it. */
  listeners: vscode.Disposable[];
}

let servers: Server[] = [];
/** Restarts wait for each other. */
let restarting: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  const restart = (): void => {
    restarting = restarting.then(stopAll).then(startAll);
  };
  context.subscriptions.push(
    vscode.commands.registerCommand("jiapi.restart", restart),
    vscode.workspace.onDidChangeWorkspaceFolders(restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("jiapi")) restart();
    }),
  );
  restart();
}

export function deactivate(): Promise<void> {
  return restarting.then(stopAll);
}

async function stopAll(): Promise<void> {
  const stopping = servers;
  servers = [];
  stopping.flatMap((server) => server.listeners).forEach((listener) => listener.dispose());
  await Promise.allSettled(stopping.map((server) => server.client.dispose()));
}

function startAll(): void {
  const jiapi = vscode.workspace.getConfiguration("jiapi").get("path", "jiapi");
  const folders = vscode.workspace.workspaceFolders ?? [];
  add("Jiapi", [jiapi, "lsp"], folders[0], { documentSelector: [{ language: "jiapi" }] });
  for (const folder of folders) {
    const languages = vscode.workspace.getConfiguration("jiapi", folder).get<Language[]>("languages", []);
    languages.forEach((language) => addLanguage(language, jiapi, folder));
  }
}

function addLanguage({ files, spec, command }: Language, jiapi: string, folder: vscode.WorkspaceFolder): void {
  const words = spec === undefined ? command : [jiapi, "serve", spec];
  if (typeof files !== "string" || !Array.isArray(words) || words.length === 0) {
    void vscode.window.showErrorMessage("Each of `jiapi.languages` needs `files`, and a `spec` or a `command`.");
    return;
  }
  const server = add(`Jiapi: ${files}`, words, folder, {
    workspaceFolder: folder,
    documentSelector: [{ pattern: { baseUri: folder.uri.toString(), pattern: files } }],
    middleware: {
      // `jiapi lsp` shows those of a spec that is open.
      handleDiagnostics: (uri, diagnostics, show) => {
        const isOpen = (open: vscode.TextDocument) => open.languageId === "jiapi" && open.uri.path === uri.path;
        show(uri, vscode.workspace.textDocuments.some(isOpen) ? [] : diagnostics);
      },
    },
  });
  if (spec !== undefined) shareSpecs(server);
}

/** Adds a server, which starts when the first of its documents is open. */
function add(
  name: string,
  [command, ...args]: string[],
  folder: vscode.WorkspaceFolder | undefined,
  options: LanguageClientOptions,
): Server {
  const client = new LanguageClient(name, { command, args, options: { cwd: folder?.uri.fsPath } }, options);
  const selector = client.protocol2CodeConverter.asDocumentSelector(options.documentSelector ?? []);
  const server: Server = { client, listeners: [] };
  let hasStarted = false;
  const startFor = (document: vscode.TextDocument): void => {
    if (hasStarted || vscode.languages.match(selector, document) === 0) return;
    hasStarted = true;
    client.start().catch(() => {
      const advice = "Check the settings `jiapi.path` and `jiapi.languages`.";
      void vscode.window.showErrorMessage(`\`${[command, ...args].join(" ")}\` cannot start. ${advice}`);
    });
  };
  server.listeners.push(vscode.workspace.onDidOpenTextDocument(startFor));
  vscode.workspace.textDocuments.forEach(startFor);
  servers.push(server);
  return server;
}

/** Sends `jiapi serve` the specs and grammars as they are typed, so that they need not be saved. */
function shareSpecs({ client, listeners }: Server): void {
  const convert = client.code2ProtocolConverter;
  const sharing = (send: (document: vscode.TextDocument) => Promise<void>) => (document: vscode.TextDocument) => {
    const isSpec = document.uri.scheme === "file" && /\.(jiapi|pest)$/.test(document.uri.path);
    if (isSpec && client.isRunning()) send(document).catch((error) => client.error("A spec was not sent.", error));
  };
  const open = sharing((document) =>
    client.sendNotification(DidOpenTextDocumentNotification.type, convert.asOpenTextDocumentParams(document)),
  );
  const change = sharing((document) =>
    client.sendNotification(DidChangeTextDocumentNotification.type, convert.asChangeTextDocumentParams(document)),
  );
  const close = sharing((document) =>
    client.sendNotification(DidCloseTextDocumentNotification.type, convert.asCloseTextDocumentParams(document)),
  );
  listeners.push(
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) vscode.workspace.textDocuments.forEach(open);
    }),
    vscode.workspace.onDidOpenTextDocument(open),
    vscode.workspace.onDidChangeTextDocument(({ document }) => change(document)),
    vscode.workspace.onDidCloseTextDocument(close),
  );
}
