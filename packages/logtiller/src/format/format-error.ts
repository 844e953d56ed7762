/** A format string that .NET would refuse. */
export class FormatError extends Error {
  override readonly name = "FormatError";
}
