const { attempt, log, test } = require("./harness.js");

test("arguments and parameters are the same variables", () => {
  function stores(a) { arguments[0] = 2; return a; }
  function assigns(a) { a = a || 1; return [].slice.call(arguments); }
  function* steps(a) { a = 5; yield arguments[0]; yield arguments.callee === steps; }
  log(stores(1), assigns(0), [...steps(1)]);
});

test("functions in blocks", () => {
  function overrides() { log(inner()); { function inner() { return 1; } } return inner(); function inner() { return 2; } }
  function conditional() { if (true) function inner() { return 3; } return inner(); }
  log(overrides(), conditional());
});

test("writes fail as they did", () => {
  class Frozen { field = 1; constructor() { Object.freeze(this); } set() { this.field = 2; } add() { this.field++; } and() { this.field &&= 3; } }
  const frozen = new Frozen();
  function strict() { "use strict"; frozen.field = 4; }
  for (const write of [() => frozen.set(), () => frozen.add(), () => frozen.and(), strict, () => (frozen.field = 5)]) attempt(write);
});

test("a primitive receiver is boxed", () => {
  function boxed() { return typeof this; }
  function* steps() { yield typeof this; }
  function* strict() { "use strict"; yield typeof this; }
  log(boxed(), boxed.call(1), [...steps.call(1)], [...strict.call(1)]);
});

test("words that are reserved elsewhere", () => {
  function names(yield, await, let, static) { return [yield, await, let, static]; }
  try { throw 0; } catch (await) { log(await, names(1, 2, 3, 4)); }
});

test("functions that cannot be advised are left alone", () => {
  function twice(a, a) { return a; }
  function declares() { let arguments = 2; return arguments; }
  function names() { function arguments() {} return typeof arguments; }
  log(twice(1, 2), declares(), names());
});
