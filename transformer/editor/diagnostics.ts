// What `lint` would print, for the editor.
import type * as Lsp from "vscode-languageserver/node";
import { DiagnosticSeverity } from "vscode-languageserver/node";
import { diagnose, type Diagnostic } from "../diagnostics/levels.js";
import { sectionUrlOf } from "../diagnostics/manual.js";
import { formatPlain } from "../diagnostics/plain-format.js";
import { contentOf } from "../files.js";
import { derived } from "../lazy.js";
import { PACKAGE } from "../model/plain-types.js";
import { lockFindings, Locks } from "../review/lock/locks.js";
import type { ProjectService } from "../hosts/shared/project-service.js";
import type { Snapshot } from "../hosts/shared/snapshot.js";
import { unusedAdviceIn } from "../hosts/shared/unused-advice.js";
import type { Places } from "./places.js";

const ofWeavings = derived(({ weavings }: Snapshot): readonly Diagnostic[] => {
  const byTsconfig = new Map(weavings.map((weaving) => [weaving.tsconfig, weaving]));
  const unused = unusedAdviceIn([...byTsconfig.keys()], {}, undefined, (tsconfig, use) =>
    use(byTsconfig.get(tsconfig)!),
  );
  return [...weavings.flatMap(({ diagnostics }) => diagnostics), ...unused];
});

export function diagnosticsOf({ snapshot }: ProjectService, places: Places): Diagnostic[] {
  const locks = new Locks(snapshot.weavings.map(({ tsconfig }) => tsconfig));
  const ofLocks = snapshot.weavings.flatMap((weaving) => {
    const lock = locks.fileFor(weaving.tsconfig, weaving.plan);
    return lock && contentOf(lock) ? lockFindings(weaving.whole(), lock, places.documentOf(lock).getText()) : [];
  });
  const all = [...ofWeavings(snapshot), ...diagnose(ofLocks, {})];
  return [...new Map(all.map((diagnostic) => [formatPlain(diagnostic), diagnostic])).values()];
}

export function toProtocol(
  { location, severity, rule, buildRule, message, notes }: Diagnostic,
  places: Places,
): Lsp.Diagnostic {
  const text = [message, ...notes].join("\n");
  return {
    range: places.rangeOf(location),
    severity: severityOf(severity),
    source: PACKAGE,
    code: buildRule ?? rule,
    codeDescription: { href: sectionUrlOf(rule) },
    message: text,
  };
}

/** Each with the address of its document. What has no place of its own, as a missing compiler, is put on the tsconfig. */
export function publishedBy(service: ProjectService, places: Places): [string, Lsp.Diagnostic][] {
  const placed = diagnosticsOf(service, places).map((diagnostic): [string, Lsp.Diagnostic] => [
    places.documentOf(diagnostic.location.fileName).uri,
    toProtocol(diagnostic, places),
  ]);
  const others = service.diagnostics().flatMap(({ tsconfig, severity, text }): [string, Lsp.Diagnostic][] => {
    if (tsconfig === undefined) return [];
    const { uri, range } = places.locationOf({ fileName: tsconfig, start: 0, end: 0 });
    return [[uri, { range, severity: severityOf(severity), source: PACKAGE, message: text }]];
  });
  return [...placed, ...others];
}

function severityOf(severity: string): Lsp.DiagnosticSeverity {
  return severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
}
