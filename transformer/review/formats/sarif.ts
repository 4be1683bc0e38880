// SARIF 2.1.0, for code scanning services.
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Log, ReportingDescriptor, Result } from "sarif";
import { levelOf, type Diagnostic } from "../../diagnostics/levels.js";
import { installedSectionOf, sectionUrlOf } from "../../diagnostics/manual.js";
import { rules, type RuleName } from "../../diagnostics/rules.js";
import { relativePath } from "../../paths.js";
import { version } from "../../version.js";
import { checkoutFolder } from "./github.js";
import { endOf, type Sources } from "./sources.js";

const RULE_NAMES = Object.keys(rules) as RuleName[];
const ROOT = "SRCROOT";

export function formatSarif(diagnostics: readonly Diagnostic[], sources: Sources): string[] {
  const buildRules = new Map(diagnostics.flatMap((each) => (each.buildRule ? [[each.buildRule, each] as const] : [])));
  const descriptors = [...RULE_NAMES.map(descriptorOf), ...[...buildRules.values()].map(descriptorOfBuildRule)];
  const log: Log = {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "aspect-weaver", version: version(), rules: descriptors } },
        originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(path.join(checkoutFolder(), path.sep)).href } },
        columnKind: "utf16CodeUnits",
        results: diagnostics.map((diagnostic) => resultOf(diagnostic, descriptors, sources)),
      },
    ],
  };
  return [JSON.stringify(log, undefined, 2)];
}

function descriptorOf(id: RuleName): ReportingDescriptor {
  const { when, code } = rules[id];
  const level = levelOf(id, {});
  return {
    id,
    shortDescription: { text: literal(when) },
    helpUri: sectionUrlOf(id),
    // A service that shows the results on another machine cannot open that file.
    help: { text: literal(`${when} See ${installedSectionOf(id)}`) },
    defaultConfiguration: level === "ignore" ? { enabled: false } : { level },
    properties: { code },
  };
}

function descriptorOfBuildRule({ rule, buildRule, message }: Diagnostic): ReportingDescriptor {
  return { ...descriptorOf(rule), id: buildRule!, shortDescription: { text: literal(message) } };
}

function resultOf(diagnostic: Diagnostic, descriptors: readonly ReportingDescriptor[], sources: Sources): Result {
  const { rule, buildRule: ruleId = rule, severity, message, notes, location } = diagnostic;
  const uri = relativePath(checkoutFolder(), location.fileName).split("/").map(encodeURIComponent).join("/");
  const region = { startLine: location.line, startColumn: location.column, ...endOf(sources, location) };
  return {
    ruleId,
    ruleIndex: descriptors.findIndex(({ id }) => id === ruleId),
    level: severity,
    message: { text: literal([message, ...notes].join("\n")) },
    locations: [{ physicalLocation: { artifactLocation: { uri, uriBaseId: ROOT }, region } }],
  };
}

/** In a SARIF message, a single brace starts a placeholder. */
function literal(text: string): string {
  return text.replace(/[{}]/g, "$&$&");
}
