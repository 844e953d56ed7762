// Loaded into every process that a test starts. It ends the process if the test runner dies, and runs `app.run` code.
process.on("disconnect", () => process.exit(1));
process.on("message", async ({ call, code }) => {
  try {
    process.send({ call, value: await globalThis.evaluateInScript(code) });
  } catch (error) {
    process.send({ call, error: error?.stack ?? String(error) });
  }
});
// The channel must not be what keeps a finished script alive.
process.channel?.unref();
