import { expect, test } from "vitest";
import { create, filesIn, folder, LINES, open, pattern } from "../test-support/appenders.ts";
import { silentPeer, smtpPeer } from "../test-support/peers.ts";

const INJECTION = "x\r\n.\r\nRCPT TO:<thief@example.com>\r\nBcc: thief@example.com\r\nSubject: forged\r\n\r\n";

async function mailOne(options, message = "text") {
  const smtp = open({ type: "Smtp", layout: LINES, ...options });
  smtp.log(message);
  await smtp.close();
  return smtp;
}

test("a lossy buffer mails an error with what led up to it, inside the header and footer", async () => {
  const { options, mails } = await smtpPeer();
  const { log } = open({
    type: "Smtp",
    ...options,
    to: "ops@example.com; dev@example.com",
    bcc: "audit@example.com",
    subject: "Trouble",
    priority: "High",
    bufferSize: 2,
    lossy: true,
    evaluator: { type: "Level", threshold: "ERROR" },
    layout: pattern("%m%n", { header: "begin\n", footer: "end\n" }),
  });
  log("forgotten");
  log("context");
  log("failed", { level: "ERROR" });
  await expect.poll(() => mails).toHaveLength(1);
  expect(mails[0]).toMatchObject({
    to: ["ops@example.com", "dev@example.com", "audit@example.com"],
    body: "begin\r\ncontext\r\nfailed\r\nend\r\n",
  });
  expect(mails[0].headers).toMatch(/^Subject: Trouble/m);
  expect(mails[0].headers).toMatch(/^Importance: High/m);
  expect(mails[0].headers).not.toContain("audit@");
});

test("logged text cannot become a header, a recipient or the end of the mail", async () => {
  const { options, mails } = await smtpPeer();
  await mailOne(options, INJECTION);
  expect(mails).toMatchObject([{ to: ["ops@example.com"], body: expect.stringContaining("Subject: forged") }]);
  expect(mails[0].headers).not.toMatch(/thief|forged/);
});

test("Basic authentication signs in, and a wrong password is reported", async () => {
  const onAuth = ({ username, password }, _session, done) =>
    password === "right" ? done(null, { user: username }) : done(new Error("Wrong password"));
  const { options, mails } = await smtpPeer({ authOptional: false, onAuth });
  const account = { ...options, authentication: "Basic", username: "app" };
  await mailOne({ ...account, password: "right" });
  const refused = await mailOne({ ...account, password: "wrong" });
  expect(mails).toMatchObject([{ user: "app" }]);
  expect({ faults: refused.faults, dropped: refused.slot.dropped }).toEqual({
    faults: [expect.stringContaining("Wrong password")],
    dropped: 1,
  });
});

test.each([
  ["offers no TLS", {}, /STARTTLS/],
  ["has an untrusted certificate", { disabledCommands: [] }, /certificate/],
])("enableSsl sends nothing to a server that %s", async (_, settings, complaint) => {
  const { options, mails } = await smtpPeer(settings);
  const { faults } = await mailOne({ ...options, enableSsl: true });
  expect({ mails, faults }).toEqual({ mails: [], faults: [expect.stringMatching(complaint)] });
});

test("a server that never answers costs one timeout, and its connection is closed", async () => {
  const { port, sockets } = await silentPeer();
  const addresses = { from: "a@example.com", to: "b@example.com" };
  const { log, close, faults, slot } = open({
    type: "Smtp",
    smtpHost: "127.0.0.1",
    port,
    ...addresses,
    bufferSize: 1,
    timeout: 200,
  });
  for (let count = 0; count < 500; count++) log("text");
  await close();
  expect({ faults, dropped: slot.dropped }).toEqual({ faults: ["There was no answer within 200 ms"], dropped: 500 });
  await expect.poll(() => sockets.size).toBe(0);
});

test("a mail needs a recipient", () => {
  expect(() => create({ type: "Smtp", smtpHost: "127.0.0.1", from: "a@example.com" })).toThrow(/Name a recipient/);
});

test("the pickup folder gets one whole mail for each batch", async () => {
  const pickupDir = folder();
  const addresses = { from: "a@example.com", to: "b@example.com" };
  const { log, close } = open({
    type: "SmtpPickupDir",
    pickupDir,
    fileExtension: "eml",
    ...addresses,
    bufferSize: 1,
    layout: LINES,
  });
  log(INJECTION);
  log(INJECTION);
  await close();
  const files = Object.entries(filesIn(pickupDir));
  expect(files).toHaveLength(2);
  for (const [name, text] of files) {
    const [headers, body] = text.split("\r\n\r\n");
    expect(name).toMatch(/^[\da-f-]{36}\.eml$/);
    expect(headers).toMatch(/^To: b@example.com/m);
    expect(headers).not.toMatch(/thief|forged/);
    expect(body).toContain("Subject: forged");
  }
});

test("a pickup mail holds any text in short ASCII lines, and decodes to what was logged", async () => {
  const pickupDir = folder();
  const headers = {
    from: "Café <a@example.com>",
    to: '"Lovelace, Ada" <b@example.com>; c@bücher.example',
    subject: "失败",
  };
  const { log, close } = open({ type: "SmtpPickupDir", pickupDir, ...headers, layout: LINES });
  const message = `${"Größe=失败 ".repeat(40)}\n${"x".repeat(2000)}`;
  log(message);
  await close();
  const [text] = Object.values(filesIn(pickupDir));
  expect(text).toMatch(/^([ -~]{0,76}\r\n)+$/);
  expect(text).toContain('To: "Lovelace, Ada" <b@example.com>,\r\n c@xn--bcher-kva.example\r\n');
  expect(text).toContain("Subject: =?UTF-8?B?5aSx6LSl?=\r\n");
  const body = text.split("\r\n\r\n")[1].replaceAll("=\r\n", "").replaceAll("\r\n", "\n");
  expect(decodeURIComponent(body.replaceAll("=", "%"))).toBe(`${message}\n`);
});
