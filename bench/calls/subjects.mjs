// The programs that are timed. Each does the same work for the same advice: it counts a run and keeps one value.

const TALLY = 'import { tally } from "../tally.js";';
const WEAVER =
  'import { After, AfterReturning, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "aspect-weaver";';

function service({
  body = "return a + b;",
  decorators = "",
  classDecorators = "",
  others = 0,
  isAsync = false,
  isFunction = false,
  isCallback = false,
  markers,
  head = "",
  make = "return new Service();",
}) {
  if (markers)
    return `${TALLY}\nimport { marked } from "aspect-weaver";\n${head}
const add = marked(${markers}, ${isAsync ? "async " : ""}(a: number, b: number) => { ${body} });
export async function makeService() { const Service = class { add = add; }; ${make} }\n`;
  if (isFunction)
    return `${TALLY}\nfunction add(a: number, b: number) { ${body} }\nexport async function makeService() { return { add }; }\n`;
  if (isCallback)
    return `${TALLY}\nconst pass = <F>(work: F) => work;\nexport async function makeService() { return { add: pass((a: number, b: number) => { ${body} }) }; }\n`;
  const names = ["add", ...Array.from({ length: others }, (_, index) => `other${index}`)];
  const methods = names.map(
    (name) =>
      `${decorators} ${isAsync ? "async" : ""} ${name}(a: number, b: number) { ${body.replaceAll("NAME", name)} }`,
  );
  return `${TALLY}\n${head}\n${classDecorators} class Service {\n${methods.join("\n")}\n}\nexport async function makeService() { ${make} }\n`;
}

export function plain(runs, settings) {
  return { runs, files: { "service.ts": service(settings) } };
}

/** `HERE` in the advice stands for the executions of this subject's methods. */
export function woven(runs, advice, settings = {}) {
  return {
    runs,
    designator: settings.isCallback ? "callback" : "execution",
    files: {
      "service.ts": service(settings),
      "aspect.ts": `${WEAVER}\n${TALLY}\n@Aspect() export class Bench { ${advice} }`,
    },
  };
}

/** The same, with the aspect in a package that has been built. */
export function wovenFromLibrary(runs, advice) {
  const { files, ...subject } = woven(runs, advice);
  return { ...subject, files: { "service.ts": files["service.ts"] }, library: files["aspect.ts"] };
}

function wrapper(body) {
  const head = `function wrap(_: unknown, name: string, descriptor: PropertyDescriptor) {
    const method = descriptor.value;
    descriptor.value = function (this: unknown, ...args: unknown[]) { ${body} };
  }`;
  return { head, decorators: "@wrap" };
}

export const wrapperBefore = wrapper("tally.runs++; tally.value = args[0]; return method.apply(this, args);");

export const wrapperAround = wrapper(`
  const jp = { signature: { name }, this: this, args, proceed: () => method.apply(this, args) };
  tally.runs++; tally.object = jp; return jp.proceed();`);

export const libraries = {
  "ts-aspect": {
    head: `import { Advice, UseAspect } from "ts-aspect";
      const counting = { execute(context: any) { tally.runs++; tally.value = context.functionParams[0]; } };`,
    decorators: "@UseAspect(Advice.Before, counting)",
  },
  "aspect.js": {
    head: `import aspects from "aspect.js";
      class Counting {
        @aspects.beforeMethod({ classNamePattern: /^Service$/, methodNamePattern: /^add$/ })
        count(meta: any) { tally.runs++; tally.value = meta.method.args[0]; }
      }`,
    classDecorators: "@aspects.Advised()",
  },
  "@aspectjs/core": {
    head: `import { AnnotationFactory } from "@aspectjs/common";
      import { Aspect, Before, getWeaver, on } from "@aspectjs/core";
      const Counted: any = new AnnotationFactory("bench").create(function Counted() {});
      @Aspect() class Counting {
        @Before(on.methods.withAnnotations(Counted))
        count(context: any) { tally.runs++; tally.value = context.args[0]; }
      }
      getWeaver().enable(new Counting());`,
    decorators: "@Counted()",
  },
  "@toss/nestjs-aop": {
    head: `import "reflect-metadata";
      import { Injectable, Module } from "@nestjs/common";
      import { NestFactory } from "@nestjs/core";
      import { AopModule, Aspect, createDecorator } from "@toss/nestjs-aop";
      @Aspect("counted") class Counting {
        wrap({ method }: any) { return (...args: unknown[]) => { tally.runs++; tally.value = args[0]; return method(...args); }; }
      }`,
    classDecorators: "@Injectable()",
    decorators: '@createDecorator("counted")',
    make: `@Module({ imports: [AopModule], providers: [Service, Counting] }) class App {}
      return (await NestFactory.createApplicationContext(App, { logger: false })).get(Service);`,
  },
};
