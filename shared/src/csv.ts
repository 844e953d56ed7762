/** A byte order mark, without which Excel reads the file in a legacy code page. */
export const CSV_START = "\ufeff";

/**
 * A spreadsheet runs a cell that starts with one of these signs, so an apostrophe goes before it. Where the list
 * separator is a semicolon or a tab, those and line breaks start cells too, whatever the quotes.
 */
function csvCell(text: string): string {
  const inert = text.replace(/(^|[;\t\n\r])(?=[^\S\t\n\r]{0,64}"*[=+\-@＝＋－＠])|^(?=\s{65})/g, "$1'");
  return `"${inert.replaceAll('"', '""')}"`;
}

/** One line of CSV, none of whose cells can become a formula. */
export function csvRecord(cells: readonly string[]): string {
  return `${cells.map(csvCell).join(",")}\r\n`;
}
