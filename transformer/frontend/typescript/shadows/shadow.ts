import type TS from "typescript";
import type {
  AnnotationUse,
  Arguments,
  Code,
  ExpectedArguments,
  KeptValue,
  Location,
  Member,
  Passing,
  PlaceKind,
  Shadow,
  Signature,
  SourceUnit,
  Type,
  TypeDeclaration,
  Use,
} from "../../../model/model.js";
import type { Shape, Span } from "../../../model/shapes.js";
import { ownSignature } from "../../../model/signatures.js";
import { unitOf } from "../syntax/compiled-files.js";
import { promiseSourcesOf, type PromiseSources } from "../call-graph/kept-promises.js";
import { codeAt } from "../call-graph/reachable-code.js";
import type { Compiler } from "../compiler.js";
import { enclosingCode, enclosingTypes, thisTypeAt } from "../declarations/enclosure.js";
import { locationOf } from "../syntax/names.js";
import { spanOf } from "../syntax/nodes.js";
import { noweaveLineOf } from "../syntax/noweave.js";

/** What differs between the kinds of shadow. Each is called at most once, and only if a pointcut gets that far. */
export interface ShadowFacts {
  readonly kind: PlaceKind;
  readonly member: Member;
  /** The node that the shadow's location points at. */
  readonly at: TS.Node;
  /** The node is a class, and the shadow is code that the class runs without spelling it out. */
  readonly isInsideNode?: boolean;
  readonly obstacle?: string;
  readonly use?: Use;
  /** By default all of the member's. */
  annotations?(): readonly AnnotationUse[];
  /** By default that of the code around the node. */
  thisType?(): Type | undefined;
  /** By default those around the node. */
  enclosingTypes?(): readonly TypeDeclaration[];
  passing?(): Passing | undefined;
  expectedArguments?(): readonly ExpectedArguments[];
  /** By default the member's own. */
  signature?(): Signature;
  inheritedSignatures?(own: Signature): readonly Signature[];
  targetType?(shadow: Shadow): Type | undefined;
  arguments(own: Signature): Arguments;
  resultType(own: Signature): Type;
  shape(): Shape;
}

export class NodeShadow implements Shadow {
  readonly kind: PlaceKind;
  readonly member: Member;
  private readonly known: { -readonly [Key in keyof Shadow]?: Shadow[Key] } = {};
  private knownSources: PromiseSources | undefined;

  constructor(
    private readonly compiler: Compiler,
    private readonly node: TS.Node,
    private readonly facts: ShadowFacts,
  ) {
    this.kind = facts.kind;
    this.member = facts.member;
  }

  get obstacle(): string | undefined {
    return this.facts.obstacle;
  }

  get use(): Use | undefined {
    return this.facts.use;
  }

  get annotations(): readonly AnnotationUse[] | undefined {
    return (this.known.annotations ??= this.facts.annotations?.());
  }

  get extent(): Span {
    return spanOf(this.node);
  }

  get code(): Code {
    return (this.known.code ??= codeAt(this.compiler, this.node, this.kind));
  }

  get noweaveLine(): number | undefined {
    return noweaveLineOf(this.compiler, this.node);
  }

  get passing(): Passing | undefined {
    return (this.known.passing ??= this.facts.passing?.());
  }

  private get promiseSources(): PromiseSources {
    return (this.knownSources ??= promiseSourcesOf(this.compiler, this.node));
  }

  get keepsPromise(): boolean {
    return this.promiseSources.kept.length > 0;
  }

  get keptValues(): readonly KeptValue[] | undefined {
    const { kept, openParameters, mayBeNew } = this.promiseSources;
    if (!mayBeNew) return undefined;
    const valueAt = (node: TS.Node, mark: KeptValue["mark"]): KeptValue => ({
      unit: unitOf(this.compiler, node.getSourceFile()),
      span: spanOf(node),
      isNoweave: noweaveLineOf(this.compiler, node) !== undefined,
      mark,
    });
    const passed = [...openParameters.values()].flat().filter((node) => !kept.includes(node));
    return (this.known.keptValues ??= [
      ...passed.map((node) => valueAt(node, "passed")),
      ...kept.map((node) => valueAt(node, openParameters.has(node) ? "keptUnlessPassed" : "kept")),
    ]);
  }

  get expectedArguments(): readonly ExpectedArguments[] | undefined {
    return (this.known.expectedArguments ??= this.facts.expectedArguments?.());
  }

  get unit(): SourceUnit {
    return (this.known.unit ??= unitOf(this.compiler, this.node.getSourceFile())!);
  }

  get location(): Location {
    return (this.known.location ??= locationOf(this.compiler, this.facts.at));
  }

  get signature(): Signature {
    return (this.known.signature ??= this.facts.signature?.() ?? ownSignature(this.member));
  }

  get inheritedSignatures(): readonly Signature[] {
    return (this.known.inheritedSignatures ??= this.facts.inheritedSignatures?.(this.signature) ?? []);
  }

  get enclosingTypes(): readonly TypeDeclaration[] {
    return (this.known.enclosingTypes ??=
      this.facts.enclosingTypes?.() ?? enclosingTypes(this.compiler, this.node, this.facts.isInsideNode));
  }

  get enclosingCode(): readonly Member[] {
    return (this.known.enclosingCode ??= enclosingCode(this.compiler, this.node));
  }

  get thisType(): Type | undefined {
    if (!("thisType" in this.known)) {
      this.known.thisType = this.facts.thisType ? this.facts.thisType() : thisTypeAt(this.compiler, this.node);
    }
    return this.known.thisType;
  }

  get targetType(): Type | undefined {
    if (!("targetType" in this.known)) this.known.targetType = this.facts.targetType?.(this);
    return this.known.targetType;
  }

  get arguments(): Arguments {
    return (this.known.arguments ??= this.facts.arguments(this.signature));
  }

  get resultType(): Type {
    return (this.known.resultType ??= this.facts.resultType(this.signature));
  }

  get shape(): Shape {
    return (this.known.shape ??= this.facts.shape());
  }
}
