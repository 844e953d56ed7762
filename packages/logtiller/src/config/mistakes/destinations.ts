import { findDriver } from "../../appenders/database/driver.ts";
import { isAddress, parseMailboxes } from "../../appenders/mail/addresses.ts";
import { netSendCommand } from "../../appenders/system/net-send.ts";
import type { Options } from "../../core/components.ts";
import { describeCause } from "../../core/faults.ts";
import type { Warn } from "./warn.ts";

export function checkHost(options: Options, option: string, portOption: string, warn: Warn): void {
  const written = String(options[option]).trim();
  const host = written
    .replace(/^\w+:\/\//, "")
    .replace(/\/.*/, "")
    .replace(/^([^:]*):\d+$/, "$1");
  if (host === "" || /[\s,;]/.test(host)) warn(option, `"${written}" is not one host name or address.`);
  else if (host !== written)
    warn(option, `"${written}" is not a host. Did you mean "${host}"? The port goes in ${portOption}.`);
}

export function checkAddresses(options: Options, warn: Warn): void {
  for (const option of ["from", "to", "cc", "bcc", "replyTo"]) {
    const mailboxes = parseMailboxes(options[option] as string | undefined);
    if (option === "from" && mailboxes.length !== 1) warn(option, "A mail needs exactly one sender's address.");
    for (const { written } of mailboxes.filter((mailbox) => !isAddress(mailbox))) {
      const outcome = option === "from" ? "mail servers will refuse the mail" : "it gets no mail";
      const example =
        option === "from" ? `"${written} <app@example.com>"` : "name@example.com, with commas between addresses";
      warn(option, `"${written}" is not a mail address, so ${outcome}. Write it as ${example}.`);
    }
  }
}

export function checkSmtp(options: Options, warn: Warn): void {
  const { authentication, username, password, port, enableSsl } = options;
  checkAddresses(options, warn);
  checkHost(options, "smtpHost", "port", warn);
  if (authentication === "Ntlm") {
    warn("authentication", "Ntlm is not supported, so no mail can be sent. Use Basic or None.");
  } else if (authentication === "Basic" && !(username && password)) {
    warn("authentication", "Basic needs a username and a password.");
  } else if (authentication === "None" && username) {
    warn("username", "It is not used, because authentication is None. Did you mean to set that to Basic?");
  }
  if (port === 465 && !enableSsl) warn("port", "Port 465 expects TLS from the start. Set enableSsl to true.");
}

/** Only the application knows its drivers, so `logtiller check` leaves them out. */
export function checkAdoNet(options: Options, warn: Warn, inApplication: boolean): void {
  const option = options.connectionStringName === undefined ? "appSettingsKey" : "connectionStringName";
  const variable = options[option] as string | undefined;
  if (options.connectionString === undefined && variable !== undefined && process.env[variable] === undefined) {
    warn(option, `The environment variable ${variable}, which is to hold the connection string, is not set.`);
  }
  try {
    if (inApplication && !options.driver) findDriver(options.connectionType as string | undefined);
  } catch (cause) {
    warn("connectionType", describeCause(cause));
  }
}

export function checkNetSend({ recipient, server }: Options, warn: Warn): void {
  try {
    netSendCommand({ recipient: String(recipient), server: server as string | undefined }, "");
  } catch (cause) {
    warn("server", `${describeCause(cause)}.`);
  }
}
