// The order of this project's folders, as build rules. `npm run lint` checks them, and docs/architecture.md explains it.
import { Aspect, DeclareError } from "aspect-weaver";

const ORDER = "A folder of transformer/ may use only those before it. Move a file, or pass in what it needs.";
const CYCLE = "Folders must not import each other. Move a file, or pass in what it needs.";

@Aspect()
export class Order {
  @DeclareError("within(runtime/**) && uses(transformer/** || bin/**)")
  static readonly runtime = "Woven programs load the runtime, so it must not use the weaver.";

  @DeclareError("within(transformer/**) && uses(bin/**)")
  static readonly transformer = "The weaver must not use its command line.";

  @DeclareError(
    "within(transformer/*.ts && !transformer/{pipeline,reweave}.ts) && uses(transformer/*/*/** || transformer/*/*.ts || transformer/{pipeline,reweave}.ts)",
  )
  static readonly helpers =
    "The small files at the top of transformer/ serve all of it, and so may use none of its folders.";

  @DeclareError(
    "within(transformer/diagnostics) && uses(transformer/{pointcut,model,frontend,config,aspects,match,rewrite,lint,pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly diagnostics = ORDER;

  @DeclareError(
    "within(transformer/pointcut) && uses(transformer/{model,frontend,config,aspects,match,rewrite,lint,pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly pointcut = ORDER;

  @DeclareError(
    "within(transformer/model) && uses(transformer/{frontend,config,aspects,match,rewrite,lint,pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly model = ORDER;

  @DeclareError(
    "within(transformer/frontend) && uses(transformer/{config,aspects,match,rewrite,lint,pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly frontend = ORDER;

  @DeclareError(
    "within(transformer/config) && uses(transformer/{aspects,match,rewrite,lint,pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly config = ORDER;

  @DeclareError(
    "within(transformer/aspects) && uses(transformer/{match,rewrite,lint,pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly aspects = ORDER;

  @DeclareError(
    "within(transformer/match) && uses(transformer/{rewrite,lint,pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly match = ORDER;

  @DeclareError(
    "within(transformer/rewrite) && uses(transformer/{lint,pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly rewrite = ORDER;

  @DeclareError(
    "within(transformer/lint) && uses(transformer/{pipeline,reweave,review,project,compilers,hosts,editor})",
  )
  static readonly lint = ORDER;

  @DeclareError("within(transformer/pipeline) && uses(transformer/{reweave,review,project,compilers,hosts,editor})")
  static readonly pipeline = ORDER;

  @DeclareError("within(transformer/reweave) && uses(transformer/{review,project,compilers,hosts,editor})")
  static readonly reweave = ORDER;

  @DeclareError("within(transformer/review) && uses(transformer/{project,compilers,hosts,editor})")
  static readonly review = ORDER;

  @DeclareError("within(transformer/project) && uses(transformer/{compilers,hosts,editor})")
  static readonly project = ORDER;

  @DeclareError("within(transformer/compilers) && uses(transformer/{hosts,editor})")
  static readonly compilers = ORDER;

  @DeclareError("within(transformer/hosts) && uses(transformer/editor)")
  static readonly hosts = ORDER;
}

/** Files that stand side by side may import each other. */
@Aspect()
export class Cycles {
  @DeclareError("cycles({bin,runtime,transformer}/*) && !cycles({bin,runtime,transformer}/*.ts)")
  static readonly top = CYCLE;

  @DeclareError("cycles({bin,runtime,transformer}/*/*) && !cycles({bin,runtime,transformer}/*/*.ts)")
  static readonly second = CYCLE;

  @DeclareError("cycles({runtime,transformer}/*/*/*) && !cycles({runtime,transformer}/*/*/*.ts)")
  static readonly third = CYCLE;
}
