// The socket client, the answers to the server's requests, and the appenders, layouts and filters that an operator can
// create. They are most of the agent, and are needed only once it connects, so they load after the application has started.
export { dial } from "./connection/dial.ts";
export { Session } from "./connection/session.ts";
export { describeCatalog, describeTree } from "./native/describe.ts";
export { prepareOverlay, remoteLayout } from "./native/overlay.ts";
