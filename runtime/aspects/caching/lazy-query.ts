// A method may return a query that has not run yet. Its caller then runs it, by `await`, `execute()` or another method.
import { isThenable } from "../shared/promises.js";
import { hasMethod, isObject } from "../shared/values.js";

const PROMISE_METHODS: readonly PropertyKey[] = ["then", "catch", "finally"];

/** The builders of Kysely and TypeORM have no `then`. A promise with members of its own must keep them too. */
export function isLazyQuery(value: unknown): value is object {
  if (!isObject(value) || Object.isFrozen(value)) return false;
  if (isThenable(value)) return value.constructor?.name !== "Promise" || Object.keys(value).length > 0;
  return hasMethod(value, "execute") && (hasMethod(value, "compile") || hasMethod(value, "getQuery"));
}

/** The same query, except that `done` is called after each of its methods that may have run it. */
export function afterEachRun(query: object, done: () => unknown): object {
  const follow = (result: unknown): unknown => {
    if (result === query) return proxy;
    if (isLazyQuery(result)) return afterEachRun(result, done);
    if (isThenable(result)) return Promise.resolve(result).finally(done);
    done();
    return result;
  };
  const proxy = new Proxy(query, {
    get(target, key): unknown {
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== "function" || key === "constructor") return member;
      // A method may read private fields, which a proxy lacks.
      if (!PROMISE_METHODS.includes(key)) return (...args: unknown[]) => follow(Reflect.apply(member, target, args));
      return (...handlers: []): unknown => {
        const outcome = new Promise((resolve, reject) => void (target as PromiseLike<unknown>).then(resolve, reject));
        return outcome.finally(done)[key as "then"](...handlers);
      };
    },
  });
  return proxy;
}
