// Loaded into a server, whose wall clock a test can then step. Its monotonic clock is left alone, as in real life.
let shift = Number(process.env.TEST_CLOCK_SHIFT_MS ?? 0);
const realNow = Date.now;
Date.now = () => realNow() + shift;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length ? args : [Date.now()], newTarget),
});
// child-preload.js passes a test's messages to this.
globalThis.evaluateInScript = (milliseconds) => {
  shift = Number(milliseconds);
};
