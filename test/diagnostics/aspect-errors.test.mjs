import { expect } from "chai";
import { weaveFiles } from "../support/in-process.mjs";

const IMPORTS = `import { AfterReturning, annotation, Around, Aspect, Before, DeclareError, DeclareParents, DeclarePrecedence, DeclareWarning, Pointcut, type JoinPoint, type ProceedingJoinPoint } from "aspect-weaver";`;
const aspect = (members, head = "@Aspect() export class A") => `${head} {\n${members}\n}`;

/** Each is a file of its own: its text, the rule, the line and column, and a part of the message. */
const cases = {
  "a pointcut that does not parse": [
    aspect('@Before("execution(* run(..)") a() {}'),
    "pointcutSyntax",
    "3,29",
    'expected ")"',
  ],
  "a constructor with a return type": [
    aspect('@Before("execution(void Job.new(..))") a() {}'),
    "pointcutSyntax",
    "3,20",
    "Write: execution(Job.new(..))",
  ],
  "a constant that does not parse": [
    `const P = "call(* " + "run";\n${aspect("@Before(P) a() {}")}`,
    "pointcutSyntax",
    "4,9",
    "call(* run\n",
  ],
  "a pointcut that is not constant": [aspect('@Before(["a"].join()) a() {}'), "invalidAspect", "3,9", "not a constant"],
  "a parameter that nothing binds": [
    aspect('@Before("execution(* run(..))") a(n: number) {}'),
    "unboundParameter",
    "3,35",
    "args(n)",
  ],
  "a misspelt binding": [aspect('@Before("args(usr, ..)") a(user: number) {}'), "unboundParameter", "3,28", '"usr"'],
  "a branch that does not bind": [
    aspect('@Before("args(n, ..) || within(Job)") a(n: number) {}'),
    "unboundParameter",
    "3,25",
    "this branch",
  ],
  "a binding under a negation": [aspect('@Before("!args(n, ..)") a(n: number) {}'), "negatedBinding", "3,10", '"n"'],
  "a name that is bound twice": [aspect('@Before("args(n, n)") a(n: number) {}'), "ambiguousBinding", "3,10", "twice"],
  "branches that bind different values": [
    aspect('@Before("args(n, ..) || args(.., n)") a(n: number) {}'),
    "ambiguousBinding",
    "3,1",
    "Job.run",
  ],
  "too few arguments to proceed": [
    aspect('@Around("execution(* run(..))") a(jp: ProceedingJoinPoint) { return jp.proceed(1); }'),
    "tooFewArguments",
    "3,69",
    "needs 2",
  ],
  "a circular named pointcut": [
    aspect('@Pointcut("q()") p() {}\n@Pointcut("p()") q() {}'),
    "circularPointcut",
    "4,12",
    "p -> q -> p",
  ],
  "an unknown named pointcut": [
    aspect('@Pointcut("within(Job)") jobs() {}\n@Before("jbos()") a() {}'),
    "invalidPointcut",
    "4,10",
    '"jobs"',
  ],
  "a misspelt named pointcut without parentheses": [
    aspect('@Pointcut("within(Job)") chores() {}\n@Before("chroes") a() {}'),
    "invalidPointcut",
    "4,10",
    'Did you mean "chores"?',
  ],
  "a misspelt pointcut of another class": [
    `class Places { @Pointcut("within(Job)") work() {} }\n${aspect('@Before("Places.wrok") a() {}')}`,
    "invalidPointcut",
    "4,10",
    'Did you mean "Places.work"?',
  ],
  "a misspelt class of pointcuts": [
    `class Layers { @Pointcut("within(Job)") web() {} }\n${aspect('@Before("Layres.web") a() {}')}`,
    "invalidPointcut",
    "4,10",
    'Did you mean "Layers.web"?',
  ],
  "a pointcut of another class without the class": [
    `class Zones { @Pointcut("within(Job)") inner() {} }\n${aspect('@Before("inner") a() {}')}`,
    "invalidPointcut",
    "4,10",
    "Zones.inner",
  ],
  "a misspelt designator that reads as a method": [
    aspect('@Before("Job.* && arg(number, ..)") a() {}'),
    "invalidPointcut",
    "3,19",
    'Did you mean "args"?',
  ],
  "a misspelt bare name under a negation": [
    aspect('@Before("Job.* && !Job.tkae") a() {}'),
    "invalidPointcut",
    "3,20",
    'Did you mean "Job.take"?',
  ],
  "a misspelt bare name in a branch": [
    aspect('@Before("Job.{run,tkae}") a() {}'),
    "invalidPointcut",
    "3,10",
    '"Job.tkae"',
  ],
  "an unknown bare name in a build rule": [
    aspect('@DeclareError("forbidden") static readonly m = "no";'),
    "invalidPointcut",
    "3,16",
    "inside execution()",
  ],
  "a class in place of its methods": [aspect('@Before("Job") a() {}'), "invalidPointcut", "3,10", "Job.*"],
  "a method that is written like a named pointcut": [
    aspect('@Before("Job.take(unknown) && args(*)") a() {}'),
    "invalidPointcut",
    "3,10",
    "write: execution(Job.take(unknown)) && args(*)",
  ],
  "a named pointcut with any parameters": [
    aspect('@Pointcut("within(Job)") p() {}\n@Before("p(..)") a() {}'),
    "pointcutSyntax",
    "4,12",
    "p is a named pointcut",
  ],
  "a named pointcut with too few operands": [
    aspect('@Pointcut("args(n, ..)") p(n: number) {}\n@Before("p()") a() {}'),
    "invalidPointcut",
    "4,10",
    "p(n)",
  ],
  "an abstract pointcut that is left open": [
    `@Aspect() abstract class B { @Pointcut() p() {}\n@Before("p()") a() {} }\n${aspect("", "@Aspect() export class A extends B")}`,
    "invalidPointcut",
    "3,10",
    "A does not define",
  ],
  "an aspect that is not exported": [
    aspect('@Before("within(Job)") a() {}', "@Aspect() class A"),
    "aspectNotImportable",
    "2,17",
    "export class A",
  ],
  "an aspect inside a function": [
    `function f() { ${aspect('@Before("within(Job)") a() {}', "@Aspect() class A")} }`,
    "aspectNotImportable",
    "2,32",
    "top level",
  ],
  "advice outside an aspect": [
    aspect('@Before("within(Job)") a() {}', "export class A"),
    "invalidAspect",
    "3,1",
    "@Aspect()",
  ],
  "static advice": [aspect('@Before("within(Job)") static a() {}'), "invalidAspect", "3,1", "instance method"],
  "before advice that would proceed": [
    aspect('@Before("within(Job)") a(jp: ProceedingJoinPoint) {}'),
    "invalidAspect",
    "3,26",
    "@Around",
  ],
  "a misspelt result parameter": [
    aspect('@AfterReturning({ pointcut: "within(Job)", returning: "reslt" }) a(result: number) {}'),
    "invalidAspect",
    "3,55",
    '"result"',
  ],
  "an annotation bound to a plain type": [
    aspect('@Before("@annotation(tag)") a(tag: string) {}'),
    "invalidPointcut",
    "3,10",
    "Annotation<typeof",
  ],
  "if() in advice": [aspect('@Before("within(Job) && if()") a() {}'), "invalidPointcut", "3,25", "static"],
  "an async condition": [
    aspect('@Pointcut("if()") static async on() { return true; }'),
    "invalidAspect",
    "3,32",
    "boolean",
  ],
  "an unknown per-clause": [
    aspect("", '@Aspect("perthread(within(Job))") export class A'),
    "pointcutSyntax",
    "2,10",
    "pertarget",
  ],
  "a build rule with a flow": [
    aspect('@DeclareWarning("cflow(within(Job))") static readonly m = "no";'),
    "invalidPointcut",
    "3,18",
    "running program",
  ],
  "a build rule that needs a test": [
    aspect('@DeclareWarning("execution(* take(..)) && args(string)") static readonly m = "no";'),
    "invalidPointcut",
    "3,1",
    "run-time test",
  ],
  "a build rule without a text": [
    aspect('@DeclareError("within(Job)") static m: string;'),
    "invalidAspect",
    "3,1",
    "constant string",
  ],
  "a circular precedence": [
    `${aspect("", '@Aspect() @DeclarePrecedence("First, Second") export class First')}\n@Aspect() @DeclarePrecedence("Second, First") export class Second {}`,
    "invalidAspect",
    "2,30",
    "First and Second is circular",
  ],
  "an introduction that clashes": [
    `export class M { run() {} }\n${aspect('@DeclareParents("Job", M) static m: M;')}`,
    "introductionClash",
    "4,1",
    "Job.run (src/main.ts:1)",
  ],
  "a mixin with a private name": [
    `export class M { #n = 1; }\n${aspect('@DeclareParents("Job", M) static m: M;')}`,
    "invalidAspect",
    "4,24",
    "#n",
  ],
};

const job = "export class Job { run(a: number, b: number) {} take(value: unknown) { try {} catch {} } }";

describe("mistakes in aspects", () => {
  let woven;
  before(() => {
    const files = Object.values(cases).map(([text], index) => [`src/case${index}.ts`, `${IMPORTS}\n${text}`]);
    woven = weaveFiles({ "src/main.ts": job, ...Object.fromEntries(files) });
  });

  Object.entries(cases).forEach(([title, [, rule, position, text]], index) => {
    it(`reports ${title}`, () => {
      const own = [...woven.messages.keys()].filter((at) => woven.messages[at].startsWith(`src/case${index}.ts`));
      expect(
        own.map((at) => woven.rules[at]),
        woven.messages[own[0]],
      ).to.deep.equal([rule]);
      expect(woven.messages[own[0]]).to.contain(`(${position}): error`).and.to.contain(text);
    });
  });
});

describe("advice that is left out", () => {
  const messagesFor = (text) =>
    weaveFiles({ "src/main.ts": job, "src/aspect.ts": `${IMPORTS}\n${text}` }).messages.join("\n");

  it("warns of a type that cannot be tested", () => {
    const text = `interface Options { verbose: boolean }\n${aspect('@Before("execution(* take(..)) && args(options)") a(options: Options) {}')}`;
    expect(messagesFor(text)).to.match(/needs a run-time test for Options.*\[Xlint:untestableType\]\n.*Job.take/);
  });

  it("warns of advice that a handler cannot have", () => {
    expect(messagesFor(aspect('@AfterReturning("handler(*)") a() {}'))).to.match(
      /\[Xlint:cannotWeave\]\n.*only before advice/,
    );
  });

  it("fails the build where a declared error matches", () => {
    const text = aspect('@DeclareError("execution(* take(..))") static readonly m = "No " + "taking.";');
    expect(messagesFor(text)).to.match(/^src\/main.ts\(1,49\): error TS91111: No taking.\n/);
  });

  it("adds no code for a build rule", () => {
    const woven = weaveFiles({
      "src/main.ts": job,
      "src/aspect.ts": `${IMPORTS}\n${aspect('@DeclareWarning("within(Job)") static readonly m = "no";')}`,
    });
    woven.emit("tree");
    expect(woven.rules).to.deep.equal(["declaredWarning", "declaredWarning"]);
    // Each generated name starts with an underscore.
    expect(Object.values(woven.project.readAll("dist")).join()).not.to.match(/\b_/);
  });
});
