// Finds and describes the classes that use this package's decorators.
import type TS from "typescript";
import { lazy, memoized, withLazy } from "../../../lazy.js";
import type { AspectSource, Directive, MemberSource } from "../../../model/aspect-source.js";
import { unitOf } from "../syntax/compiled-files.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { constantOf } from "../annotations/constants.js";
import { declarationAt, nodeOfDeclaration } from "../declarations/declarations.js";
import { adviceExecutionOf } from "../shadows/executions.js";
import { classesThatMayBeDecorated } from "../syntax/file-index.js";
import { isExported, specifierOf } from "../syntax/imports.js";
import { memberAt } from "../declarations/members.js";
import { locationOf } from "../syntax/names.js";
import { hasModifier, isClass, parametersOf, spanOf } from "../syntax/nodes.js";
import { reachesThrow } from "../call-graph/throws.js";
import { firstParameterUseIn } from "./parameter-use.js";
import { readyAt } from "../shapes/readiness.js";
import { scopeOf } from "../declarations/scope.js";
import { nameIn, runtimeExportName, symbolAt } from "../syntax/symbols.js";
import { decoratorsOn, partsOf } from "../syntax/decorators.js";
import { withRecordedDecorators } from "./library-sources.js";
import type { Declaration, Location } from "../../../model/model.js";
import { PACKAGE } from "../../../model/plain-types.js";

export function findAspectSources(compiler: Compiler, unit: CompiledUnit): AspectSource[] {
  const { ts } = compiler;
  const decoratorsIn = (node: TS.ClassLikeDeclaration): TS.Decorator[] =>
    [node, ...node.members].flatMap((part) => decoratorsOn(ts, part));
  const classes = classesThatMayBeDecorated(compiler, unit);
  compiler.prefetchSymbols?.(
    classes.flatMap(decoratorsIn).map((decorator) => nameIn(compiler, partsOf(ts, decorator).callee)),
  );
  return classes
    .filter((node) => decoratorsIn(node).some((decorator) => directiveName(compiler, decorator)))
    .map((node) => aspectSourceAt(compiler, node));
}

/** Without the package's declarations, the file's decorators cannot be told from any others. */
export function unresolvedPackageIn(compiler: Compiler, unit: CompiledUnit): Location | undefined {
  if (!unit.mayHaveDecorator || !unit.searchText.includes(PACKAGE)) return undefined;
  const specifier = unit.file.statements
    .map((statement) => specifierOf(compiler, statement))
    .find((each) => each?.text === PACKAGE);
  return specifier && !symbolAt(compiler, specifier) ? locationOf(compiler, specifier) : undefined;
}

export const aspectSourceAt: (compiler: Compiler, node: TS.ClassLikeDeclaration) => AspectSource = memoized(
  (compiler, node) => {
    const { ts } = compiler;
    const file = node.getSourceFile();
    const declaration = declarationAt(compiler, node);
    const parent = lazy(() => {
      const base = declaration.baseClass;
      if (base && !base.origin.unit && !base.supertypes.includes(declaration)) return librarySourceOf(compiler, base);
      const baseNode = base?.shape && nodeOfDeclaration(base);
      return baseNode && isClass(ts, baseNode) && !base.supertypes.includes(declaration)
        ? aspectSourceAt(compiler, baseNode)
        : undefined;
    });
    return withLazy(
      {
        declaration,
        unit: unitOf(compiler, file)!,
        directives: directivesOn(compiler, node),
        members: node.members
          .filter((member) => member.name && !isOverloadSignature(compiler, member))
          .map((member) => memberSourceAt(compiler, member)),
        scope: scopeOf(compiler, file),
        isAbstract: hasModifier(node, ts.SyntaxKind.AbstractKeyword),
        isTopLevel: ts.isSourceFile(node.parent) && node.name !== undefined,
        isExported: isExported(compiler, node),
      },
      {
        parent,
        needsArguments: () => {
          const constructor = node.members.findLast(ts.isConstructorDeclaration);
          if (!constructor) return parent()?.needsArguments ?? false;
          return constructor.parameters.some(
            (parameter) => !parameter.questionToken && !parameter.initializer && !parameter.dotDotDotToken,
          );
        },
        readyAt: () => readyAt(compiler, node),
      },
    );
  },
);

/** Undefined unless it is a class of a library that had this package's decorators, or extends one that had. */
export const librarySourceOf: (compiler: Compiler, declaration: Declaration) => AspectSource | undefined = memoized(
  (compiler, declaration) => {
    const node = "supertypes" in declaration && !declaration.origin.unit ? nodeOfDeclaration(declaration) : undefined;
    if (!node || !isClass(compiler.ts, node) || !node.getSourceFile().isDeclarationFile) return undefined;
    return withRecordedDecorators(compiler, node, aspectSourceAt(compiler, node));
  },
);

function isOverloadSignature({ ts }: Compiler, node: TS.Node): boolean {
  if (node.getSourceFile().isDeclarationFile) return false;
  return ts.isMethodDeclaration(node) && !node.body && !hasModifier(node, ts.SyntaxKind.AbstractKeyword);
}

function directiveName(compiler: Compiler, decorator: TS.Decorator): string | undefined {
  const name = runtimeExportName(compiler, symbolAt(compiler, partsOf(compiler.ts, decorator).callee));
  // `@annotation()` is an odd marker, but no instruction to the weaver.
  return name === "annotation" ? undefined : name;
}

function directivesOn(compiler: Compiler, node: TS.Node): Directive[] {
  return decoratorsOn(compiler.ts, node).flatMap((decorator) => {
    const name = directiveName(compiler, decorator);
    if (name === undefined) return [];
    const args = partsOf(compiler.ts, decorator).args?.map((argument) =>
      constantOf(compiler, argument, aspectSourceAt),
    );
    return { name, location: locationOf(compiler, decorator), span: spanOf(decorator), arguments: args };
  });
}

function memberSourceAt(compiler: Compiler, node: TS.ClassElement): MemberSource {
  const { ts } = compiler;
  const method = ts.isMethodDeclaration(node) ? node : undefined;
  return withLazy(
    {
      member: memberAt(compiler, node),
      directives: directivesOn(compiler, node),
      isMethod: method !== undefined,
      parameterLocations: method
        ? parametersOf(ts, method).map((parameter) => locationOf(compiler, parameter.name))
        : [],
      typeParameters: method?.typeParameters?.map(({ name }) => name.text) ?? [],
    },
    {
      firstParameterUse: () => firstParameterUseIn(compiler, method),
      hasThrow: () => !method?.body || reachesThrow(compiler, method),
      initializer: () =>
        ts.isPropertyDeclaration(node) && node.initializer
          ? constantOf(compiler, node.initializer, aspectSourceAt)
          : undefined,
      adviceExecution: () =>
        method?.body && unitOf(compiler, node.getSourceFile()) ? adviceExecutionOf(compiler, method) : undefined,
    },
  );
}
