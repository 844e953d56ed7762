// Loaded into a server, so that its clock starts at TEST_CLOCK_START rather than now.
const shift = Date.parse(process.env.TEST_CLOCK_START) - Date.now();
const realNow = Date.now;
Date.now = () => realNow() + shift;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length ? args : [Date.now()], newTarget),
});
