import type { ErrorInfo, JsonObject, JsonValue } from "@logtiller/shared/values";
import { put } from "../../core/copier.ts";
import type { Content } from "./secret-fields.ts";

// Heap bytes beyond two a character, as V8 lays things out on 64 bits.
const EVENT_BYTES = 160;
const CONTAINER_BYTES = 64;
const ENTRY_BYTES = 40;
const TEXT_BYTES = 56;
/** The heap size of an event with no message and no properties. */
export const EMPTY_EVENT_BYTES = EVENT_BYTES + CONTAINER_BYTES + TEXT_BYTES;

export interface CopyLimits {
  /** A longer string is cut. */
  readonly textLength: number;
  /** Past this heap size, the remaining keys, items and causes are left out. */
  readonly heapBytes: number;
}

/** Every string value in the copy is the result of one of these two functions. */
export interface TextCopier {
  whole(text: string): string;
  /** `earlierCuts` is the number of strings that were cut before this one. */
  cut(text: string, length: number, earlierCuts: number): string;
}

export interface BoundedCopy extends Content {
  readonly heapBytes: number;
  readonly textsCut: boolean;
  readonly entriesCut: boolean;
}

/** Copies an event's content within limits. It knows nothing of secrets. */
export function boundedCopy(content: Content, limits: CopyLimits, texts: TextCopier): BoundedCopy {
  let heapBytes = EVENT_BYTES;
  let cuts = 0;
  let entriesCut = false;

  function hasRoom(): boolean {
    entriesCut ||= heapBytes > limits.heapBytes;
    return !entriesCut;
  }

  function copyText(text: string): string {
    const copy = text.length <= limits.textLength ? texts.whole(text) : texts.cut(text, limits.textLength, cuts++);
    heapBytes += TEXT_BYTES + 2 * copy.length;
    return copy;
  }

  function copyValue(value: JsonValue): JsonValue {
    if (typeof value === "string") return copyText(value);
    if (typeof value !== "object" || value === null) return value;
    return Array.isArray(value) ? copyList(value, copyValue) : copyObject(value as JsonObject);
  }

  function copyObject(source: JsonObject): JsonObject {
    heapBytes += CONTAINER_BYTES;
    const copy: Record<string, JsonValue> = {};
    for (const key in source) {
      if (!hasRoom()) {
        copy["…"] = `[${Object.keys(source).length - Object.keys(copy).length} more keys]`;
        break;
      }
      heapBytes += ENTRY_BYTES + 2 * key.length;
      put(copy, key, copyValue(source[key] as JsonValue));
    }
    return copy;
  }

  function copyList<Item>(items: readonly Item[], copyItem: (item: Item) => Item): Item[] {
    heapBytes += CONTAINER_BYTES;
    const copies: Item[] = [];
    while (copies.length < items.length && hasRoom()) {
      heapBytes += ENTRY_BYTES;
      copies.push(copyItem(items[copies.length] as Item));
    }
    // A grown array has spare room, which a slice does not.
    return copies.slice();
  }

  function copyError({ name, message, stack, properties, cause, errors }: ErrorInfo): ErrorInfo {
    heapBytes += 2 * CONTAINER_BYTES;
    return {
      name: copyText(name),
      message: copyText(message),
      stack: stack && copyText(stack),
      properties: properties && copyObject(properties),
      cause: cause && hasRoom() ? copyError(cause) : undefined,
      errors: errors && copyList(errors, copyError),
    };
  }

  const message = copyText(content.message);
  const properties = copyObject(content.properties);
  const error = content.error && copyError(content.error);
  return { message, properties, error, heapBytes, textsCut: cuts > 0, entriesCut };
}
