import { Client, type ClientOptions, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import type { Api } from "./api.ts";

/** The SDK's own client, with the token of `api`. `fetch` can send each request to another server. */
export async function connectMcp(api: Api, options: ClientOptions & { fetch?: typeof fetch } = {}) {
  const client = new Client({ name: "test", version: "1" }, options);
  const transport = { requestInit: { headers: api.headers }, fetch: options.fetch };
  await client.connect(new StreamableHTTPClientTransport(new URL(`${api.url}/mcp`), transport));
  return {
    client,
    /** Gives a tool's `data` with its `notes` as one text, and rejects with the text of a refusal. */
    async call(name: string, input: Record<string, unknown> = {}) {
      const result = await client.callTool({ name, arguments: input });
      const [{ text }] = result.content as [{ text: string }];
      if (result.isError) throw new Error(text);
      const { notes, data } = JSON.parse(text);
      return { ...data, notes: notes.join(" "), bytes: Buffer.byteLength(JSON.stringify(result)) };
    },
  };
}
