import type { ViewerBatch } from "@logtiller/shared/protocol/console";
import type { ConsoleSocket } from "../../consoles/hub.ts";

/** A limit on unacknowledged data for one viewer. Without it, a thousand instances' windows would add up in memory. */
const UNACKNOWLEDGED_CHARACTERS = 8 * 1024 * 1024;

/** A console's socket, and how much it has been sent that it has not yet acknowledged. */
export class Viewer {
  #unacknowledged = 0;
  #written = 0;
  readonly #socket: ConsoleSocket;
  readonly #caughtUp: () => void;

  constructor(socket: ConsoleSocket, caughtUp: () => void) {
    this.#socket = socket;
    this.#caughtUp = caughtUp;

    socket.conn.on("packetCreate", ({ data }: { data?: string }) => {
      this.#written += data?.length ?? 0;
    });
  }

  get behind(): boolean {
    return this.#unacknowledged >= UNACKNOWLEDGED_CHARACTERS;
  }

  send(batch: ViewerBatch, acknowledge?: () => void): void {
    const before = this.#written;
    this.#socket.emit("tail.batch", batch, () => {
      const wasBehind = this.behind;
      this.#unacknowledged -= size;
      acknowledge?.();
      if (wasBehind && !this.behind) this.#caughtUp();
    });
    // Encoding has happened within `emit`, which saves measuring the batch a second time.
    const size = this.#written - before;
    this.#unacknowledged += size;
  }

  refuse(refusal: { id: string; instance: string; reason: string }): void {
    this.#socket.emit("tail.refused", refusal);
  }
}
