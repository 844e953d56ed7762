/** A mistake in a query. `start` and `end` (exclusive) are UTF-16 offsets into its text. */
export class QueryError extends Error {
  override readonly name = "QueryError";

  constructor(
    message: string,
    readonly start: number,
    readonly end: number,
  ) {
    super(message);
  }
}
