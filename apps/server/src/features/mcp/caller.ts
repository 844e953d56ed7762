import { Caller } from "../../access/caller.ts";

/** A caller whose requests a model makes. It has the same roles, and is named apart in the audit trail. */
export class McpCaller extends Caller {
  override get name(): string {
    return `${super.name} via MCP`;
  }

  /** Stored with its overrides. Names would not do, since two tokens can have the same. */
  get key(): string {
    return `${this.identity.kind} ${this.identity.id}`;
  }
}
