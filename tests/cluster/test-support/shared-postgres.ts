import { stopAll } from "../../support/process.ts";
import { startPostgres } from "./services.ts";

export default async function setup() {
  process.env.TEST_POSTGRES_URL = (await startPostgres()).url;
  return stopAll;
}
