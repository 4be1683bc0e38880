// Starts the project's own weaver as a language server, and adds what the protocol has no request for.
import { existsSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import {
  CodeLensRequest,
  ExecuteCommandRequest,
  LanguageClient,
  TransportKind,
  type Location,
  type Position,
} from "vscode-languageclient/node";

const SERVER = "node_modules/aspect-weaver/dist/bin/aspect-weaver.js";
const LANGUAGES = ["vue", "svelte", "typescript", "typescriptreact", "javascript", "javascriptreact"];
const WOVEN = "aspect-weaver-woven";
const [SHOW_ADVICE, SHOW_JOIN_POINTS] = ["aspect-weaver.showAdvice", "aspect-weaver.showJoinPoints"];

let client: LanguageClient | undefined;

export async function activate({ subscriptions, extensionUri }: vscode.ExtensionContext): Promise<void> {
  const mark = vscode.window.createTextEditorDecorationType({
    gutterIconPath: vscode.Uri.joinPath(extensionUri, "advice.svg"),
    gutterIconSize: "contain",
  });
  const changed = new vscode.EventEmitter<vscode.Uri>();
  let timer: NodeJS.Timeout | undefined;
  const update = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      for (const editor of vscode.window.visibleTextEditors) void markAdvisedLines(editor, mark);
      for (const { uri } of vscode.workspace.textDocuments) if (uri.scheme === WOVEN) changed.fire(uri);
    }, 200);
  };
  const restart = async (): Promise<void> => {
    await deactivate();
    await start(update);
    if (!client) void vscode.window.showInformationMessage("aspect-weaver is not installed in this workspace.");
  };
  subscriptions.push(
    mark,
    vscode.workspace.registerTextDocumentContentProvider(WOVEN, {
      onDidChange: changed.event,
      provideTextDocumentContent: wovenText,
    }),
    vscode.commands.registerCommand("aspectWeaver.showWoven", showWoven),
    vscode.commands.registerCommand("aspectWeaver.restart", restart),
    vscode.commands.registerCommand(SHOW_ADVICE, showLocations),
    vscode.commands.registerCommand(SHOW_JOIN_POINTS, showLocations),
    vscode.window.onDidChangeVisibleTextEditors(() => void start(update).then(update)),
  );
  await start(update);
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.dispose();
}

/** In a workspace folder, or in a package of it that has an open file. Never above the folder, which is what is trusted. */
function findServer(): string | undefined {
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  for (const { document } of vscode.window.visibleTextEditors) {
    const top = vscode.workspace.getWorkspaceFolder(document.uri)?.uri.fsPath;
    for (
      let folder = path.dirname(document.uri.fsPath);
      top && folder.length > top.length;
      folder = path.dirname(folder)
    )
      folders.push(folder);
  }
  return folders.map((folder) => path.join(folder, SERVER)).find((fileName) => existsSync(fileName));
}

/** `onWeaving` is called whenever the server has woven anew. */
async function start(onWeaving: () => void): Promise<void> {
  const module = client || !vscode.workspace.isTrusted ? undefined : findServer();
  if (module === undefined) return;
  const documentSelector = [
    ...LANGUAGES.map((language) => ({ scheme: "file", language })),
    { scheme: "file", pattern: "**/{weaver.config.json,weaver*.lock}" },
  ];
  client = new LanguageClient(
    "aspectWeaver",
    "aspect-weaver",
    { module, args: ["lsp"], transport: TransportKind.stdio },
    {
      documentSelector,
      middleware: {
        handleDiagnostics(uri, diagnostics, next) {
          next(uri, diagnostics);
          onWeaving();
        },
      },
    },
  );
  await client.start();
}

async function markAdvisedLines(editor: vscode.TextEditor, mark: vscode.TextEditorDecorationType): Promise<void> {
  const { uri, languageId } = editor.document;
  if (!client?.isRunning() || uri.scheme !== "file" || !LANGUAGES.includes(languageId)) return;
  // The server drops a request that an edit has overtaken, and another follows.
  const lenses = await client
    .sendRequest(CodeLensRequest.type, { textDocument: { uri: uri.toString() } })
    .catch(() => undefined);
  if (lenses === undefined) return;
  const lines = (lenses ?? [])
    .filter(({ command }) => command?.command === SHOW_ADVICE)
    .map(({ range }) => range.start.line);
  editor.setDecorations(
    mark,
    lines.map((line) => new vscode.Range(line, 0, line, 0)),
  );
}

async function showWoven(): Promise<void> {
  const uri = vscode.window.activeTextEditor?.document.uri;
  if (uri?.scheme !== "file") return;
  await vscode.commands.executeCommand(
    "vscode.diff",
    uri,
    uri.with({ scheme: WOVEN }),
    `${path.basename(uri.fsPath)} (woven)`,
  );
}

async function wovenText(uri: vscode.Uri): Promise<string> {
  const request = { command: "aspect-weaver.showWoven", arguments: [uri.with({ scheme: "file" }).toString()] };
  const text: unknown = await client?.sendRequest(ExecuteCommandRequest.type, request);
  return typeof text === "string"
    ? text
    : "// This file is in no project that has aspect-weaver, or its aspects have errors.\n";
}

async function showLocations(uri: string, position: Position, locations: Location[]): Promise<void> {
  if (!client) return;
  const { protocol2CodeConverter: convert } = client;
  const targets = locations.map((location) => convert.asLocation(location));
  await vscode.commands.executeCommand(
    "editor.action.goToLocations",
    convert.asUri(uri),
    convert.asPosition(position),
    targets,
    "peek",
    "No join points",
  );
}
