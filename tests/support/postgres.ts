import { randomUUID } from "node:crypto";

export async function queryPostgres(connectionString: string, sql: string) {
  const { default: pg } = await import("pg");
  const client = new pg.Client({ connectionString });
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** Returns the URL of a new, empty database on the same server. */
export async function createDatabase(serverUrl: string): Promise<string> {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await queryPostgres(serverUrl, `CREATE DATABASE ${name}`);
  return new URL(name, serverUrl).href;
}
