import type { EventPosition } from "@logtiller/shared/protocol/events";
import { z } from "zod";

/** An event's place in the one order that all instances share: by time, then instance, then `seq`. */
export interface Place extends EventPosition {
  instance: string;
}

export function newestFirst(a: Place, b: Place): number {
  if (a.time !== b.time) return b.time - a.time;
  if (a.instance !== b.instance) return a.instance < b.instance ? 1 : -1;
  return b.seq - a.seq;
}

/** The bound that leaves one instance exactly its events that are older than `place`. */
export function boundFor(instance: string, place: Place): EventPosition {
  if (instance === place.instance) return { time: place.time, seq: place.seq };
  return { time: place.time, seq: instance < place.instance ? Number.MAX_SAFE_INTEGER : 0 };
}

const cursorSchema = z.tuple([z.number(), z.string(), z.number().int()]);

/** A cursor is a place, not an offset: it stays right while buffers roll, and small with any number of instances. */
export function encodeCursor({ time, instance, seq }: Place): string {
  return Buffer.from(JSON.stringify([time, instance, seq])).toString("base64url");
}

export function decodeCursor(cursor: string): Place | undefined {
  try {
    const [time, instance, seq] = cursorSchema.parse(JSON.parse(Buffer.from(cursor, "base64url").toString()));
    return { time, instance, seq };
  } catch {
    return undefined;
  }
}
