/** Anything but printable ASCII that needs no escape in JSON. Most texts have none, and can be copied as they are. */
export const NOT_PLAIN = /[^ !#-[\]-~]/;

/** The opposite of `NOT_PLAIN`, for one unit of a string. */
export const isPlainUnit = (unit: number) => unit >= 0x20 && unit <= 0x7e && unit !== 0x22 && unit !== 0x5c;

/** Whether UTF-8 can hold it: it has no half of a surrogate pair. */
export const isWellFormed = (text: string) => (text as string & { isWellFormed(): boolean }).isWellFormed();
