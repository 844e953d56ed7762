import { promisify } from "node:util";
import { brotliCompress, brotliDecompress, constants } from "node:zlib";

const [compress, decompress] = [promisify(brotliCompress), promisify(brotliDecompress)];
/** The default is a hundred times slower. */
const QUICK = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } };
const WORTH_COMPRESSING = 16 * 1024;

/** A JSON value on its way to another server. A large one is compressed, off the main thread. */
export type Packed<Value> = { readonly value: Value } | { readonly brotli: string };

export async function pack<Value>(value: Value): Promise<Packed<Value>> {
  const text = JSON.stringify(value);
  return text.length < WORTH_COMPRESSING ? { value } : { brotli: (await compress(text, QUICK)).toString("base64") };
}

export async function unpack<Value>(packed: Packed<Value>): Promise<Value> {
  if ("value" in packed) return packed.value;
  return JSON.parse((await decompress(Buffer.from(packed.brotli, "base64"))).toString());
}
