// Preloaded into a program that does no I/O: its clock jumps to the next timer whenever there is nothing else to do.
// So timers fire in the same order on any machine, and a long wait takes no time.
const { AsyncResource } = require("node:async_hooks");

const timers = new Set();
let now = 0;
let isTicking = false;

function tick() {
  const pending = [...timers];
  isTicking = pending.some(({ isReferenced }) => isReferenced);
  if (!isTicking) return;
  const next = pending.reduce((first, each) => (each.at < first.at ? each : first));
  timers.delete(next);
  now = next.at;
  setImmediate(tick);
  next.callback();
}

globalThis.setTimeout = (callback, ms = 0) => {
  const timer = { at: now + Math.max(ms, 1), callback: AsyncResource.bind(callback), isReferenced: true };
  timer.unref = () => Object.assign(timer, { isReferenced: false });
  timers.add(timer);
  if (!isTicking) setImmediate(tick);
  isTicking = true;
  return timer;
};
globalThis.clearTimeout = (timer) => timers.delete(timer);
Date.now = () => now;
performance.now = () => now;

// The jitter of retries is the same at each run.
let state = 1;
Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;
