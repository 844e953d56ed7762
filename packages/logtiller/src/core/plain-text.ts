/** Anything but printable ASCII that needs no escape in JSON. Most texts have none, and can be copied as they are. */
export const NOT_PLAIN = /[^ !#-[\]-~]/;
