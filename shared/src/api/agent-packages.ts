import { z } from "zod";

/** What this server offers to applications, beside the npm package that it always has. */
export const agentPackagesSchema = z.object({
  /** The version of the NuGet packages; null if the server was built without the .NET SDK. */
  dotnetVersion: z.string().nullable(),
});
