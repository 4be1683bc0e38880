// The language server: which request is answered by what, and when the diagnostics are sent.
import { setImmediate as nextTurn, setTimeout as delay } from "node:timers/promises";
import * as Lsp from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { pollFiles } from "../project/changes/poll-files.js";
import { whenSettled } from "../project/changes/settle.js";
import { describeFailure } from "../diagnostics/fault.js";
import { groupBy } from "../group-by.js";
import { PACKAGE } from "../model/plain-types.js";
import type { ProjectService } from "../hosts/shared/project-service.js";
import { version } from "../version.js";
import { actionsFor } from "./code-actions.js";
import { openFile, type Cursor, type OpenFile } from "./cursor.js";
import { diagnosticsOf, publishedBy } from "./diagnostics.js";
import { hoverAt } from "./hover.js";
import { definitionsAt, lensesIn, referencesAt } from "./navigation.js";
import { fileNameOf, Places } from "./places.js";
import { completionsAt } from "./pointcut-names.js";
import { renamesAt } from "./renames.js";
import { Projects } from "./projects.js";

/** Takes a document's address, and gives its woven text. */
const SHOW_WOVEN = "aspect-weaver.showWoven";

const CAPABILITIES: Lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: Lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  codeLensProvider: {},
  codeActionProvider: { codeActionKinds: [Lsp.CodeActionKind.QuickFix] },
  completionProvider: { triggerCharacters: ['"', "(", ".", "@"] },
  executeCommandProvider: { commands: [SHOW_WOVEN] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

const WATCHERS: Lsp.FileSystemWatcher[] = [
  { globPattern: "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,vue,svelte,json,lock,baseline}" },
  // A folder that is deleted, renamed or moved in gets one event, and its files get none.
  { globPattern: "**/*", kind: Lsp.WatchKind.Create | Lsp.WatchKind.Delete },
];

/** Serves on standard input and output. The process ends when its input does. */
export function serve(): void {
  new Server(Lsp.createConnection(process.stdin, process.stdout)).listen();
}

class Server {
  private readonly documents = new Lsp.TextDocuments(TextDocument);
  private readonly projects = new Projects();
  private client: Lsp.ClientCapabilities = {};
  /** Counts the edits to all documents. */
  private edits = 0;
  private readonly publishing = whenSettled(() => this.publish());
  private published = new Set<string>();

  constructor(private readonly connection: Lsp.Connection) {}

  listen(): void {
    const { connection, documents } = this;
    connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
      this.client = capabilities;
      this.projects.folders = foldersOf(workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []));
      return { capabilities: CAPABILITIES, serverInfo: { name: PACKAGE, version: version() } };
    });
    connection.onInitialized(() => this.followEditor());
    documents.onDidChangeContent(({ document }) => this.setText(document.uri, document.getText()));
    documents.onDidClose(({ document }) => this.setText(document.uri, undefined));
    documents.onDidSave(this.refresh);
    connection.onDidChangeWatchedFiles(({ changes }) => {
      if (changes.some(({ uri }) => !uri.includes("/.git/"))) this.refresh();
    });
    connection.onHover(this.atCursor(hoverAt));
    connection.onDefinition(this.atCursor(definitionsAt));
    connection.onReferences(this.atCursor(referencesAt));
    connection.onCompletion(this.atCursor(completionsAt));
    connection.onCodeLens(({ textDocument }, token) => this.answer(textDocument.uri, token, lensesIn));
    connection.onCodeAction(({ textDocument, range, context }, token) =>
      wantsQuickFixes(context)
        ? this.answer(textDocument.uri, token, (file, service) => actionsIn(file, service, range))
        : [],
    );
    connection.onExecuteCommand(({ command, arguments: args }, token) =>
      command === SHOW_WOVEN ? this.answer(String(args?.[0]), token, wovenTextOf) : null,
    );
    documents.listen(connection);
    connection.listen();
  }

  private followEditor(): void {
    const { workspace } = this.client;
    if (workspace?.didChangeWatchedFiles?.dynamicRegistration)
      this.connection.client
        .register(Lsp.DidChangeWatchedFilesNotification.type, { watchers: WATCHERS })
        .catch(this.log);
    else this.projects.onDiskChange = this.refresh;
    if (workspace?.workspaceFolders) {
      this.connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const kept = this.projects.folders.filter((folder) => !foldersOf(removed).includes(folder));
        this.projects.folders = [...kept, ...foldersOf(added)];
        this.publishing.restart();
      });
    }
    this.publishing.restart();
  }

  private setText(uri: string, text: string | undefined): void {
    const fileName = fileNameOf(uri);
    if (fileName === undefined) return;
    this.edits++;
    this.projects.setText(fileName, text);
    this.publishing.restart();
  }

  private readonly refresh = (): void => {
    this.projects.refresh();
    this.publishing.restart();
  };

  private readonly poll = pollFiles(this.refresh);

  private readonly log = (error: unknown): void => this.connection.console.error(describeFailure(error));

  /** A project that fails in an unforeseen way has no diagnostics, rather than stale ones. */
  private publish(): void {
    const places = new Places(this.documents.all());
    const attempt = <T>(work: () => T[]): T[] => {
      try {
        return work();
      } catch (error) {
        this.log(error);
        return [];
      }
    };
    const services = attempt(() => this.projects.all());
    const found = services.flatMap((service) => attempt(() => publishedBy(service, places)));
    this.poll(services.flatMap((service) => attempt(() => this.projects.unreportedConfigsOf(service))));
    // A project that others reference is open more than once.
    const byUri = groupBy(new Map(found.map((entry) => [JSON.stringify(entry), entry])).values(), ([uri]) => uri);
    for (const uri of new Set([...this.published, ...byUri.keys(), ...this.documents.keys()])) {
      const diagnostics = byUri.get(uri)?.map(([, diagnostic]) => diagnostic) ?? [];
      this.connection.sendDiagnostics({ uri, version: this.documents.get(uri)?.version, diagnostics }).catch(this.log);
    }
    this.published = new Set(byUri.keys());
    // An edit to an aspect changes the lenses of other files.
    if (this.client.workspace?.codeLens?.refreshSupport)
      this.connection.sendRequest(Lsp.CodeLensRefreshRequest.type).catch(this.log);
  }

  private atCursor<Result>(
    respond: (cursor: Cursor) => Result,
  ): (params: Lsp.TextDocumentPositionParams, token: Lsp.CancellationToken) => Promise<Result | null> {
    return ({ textDocument, position }, token) =>
      this.answer(textDocument.uri, token, (file) =>
        respond({ ...file, offset: file.places.documentOf(file.fileName).offsetAt(position) }),
      );
  }

  private async answer<Result>(
    uri: string,
    token: Lsp.CancellationToken,
    respond: (file: OpenFile, service: ProjectService) => Result,
  ): Promise<Result | null> {
    const { edits } = this;
    // Messages are taken one in each turn. Those that have arrived meanwhile may make this request pointless.
    await delay(1);
    for (let turn = 0; turn < 4; turn++) await nextTurn();
    if (token.isCancellationRequested) throw new Lsp.ResponseError(Lsp.LSPErrorCodes.RequestCancelled, "Cancelled");
    if (edits !== this.edits) throw new Lsp.ResponseError(Lsp.LSPErrorCodes.ContentModified, "A document has changed");
    try {
      const fileName = fileNameOf(uri);
      const service = fileName === undefined ? undefined : this.projects.serviceFor(fileName);
      const file = service && openFile(service, fileName!, new Places(this.documents.all()));
      return file ? respond(file, service) : null;
    } catch (error) {
      this.log(error);
      return null;
    }
  }
}

function foldersOf(folders: readonly { uri: string }[]): string[] {
  return folders.flatMap(({ uri }) => fileNameOf(uri) ?? []);
}

function actionsIn(file: OpenFile, service: ProjectService, range: Lsp.Range): Lsp.CodeAction[] {
  const document = file.places.documentOf(file.fileName);
  const start = document.offsetAt(range.start);
  const end = document.offsetAt(range.end);
  const ofDiagnostics = diagnosticsOf(service, file.places)
    .filter(({ location }) => location.fileName === file.fileName && location.start <= end && start <= location.end)
    .flatMap((diagnostic) => actionsFor(file, diagnostic));
  return [...ofDiagnostics, ...renamesAt({ ...file, offset: start })];
}

/** An editor that fixes imports on saving asks for that kind alone. */
function wantsQuickFixes({ only }: Lsp.CodeActionContext): boolean {
  return !only || only.some((kind) => kind === Lsp.CodeActionKind.QuickFix || kind === Lsp.CodeActionKind.Empty);
}

/** Null while the project has errors, since nothing is woven then. */
function wovenTextOf({ unit }: OpenFile, service: ProjectService): string | null {
  if (!unit || service.snapshot.errors.length > 0) return null;
  return service.weave(unit.fileName, unit.text)?.code ?? unit.text;
}
