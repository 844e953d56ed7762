import { DEFAULT_DATE_PATTERN, type RollingOptions } from "../../appenders/file/rolling-names.ts";
import { compileDateFormat, dateTokens } from "../../format/date.ts";
import { dateFormatMistakes } from "./dates.ts";
import type { Warn } from "./warn.ts";

const NAMES_A_FOLDER = /(^|[\\/])\.{0,2}$/;

export function checkFileAppender({ file }: Pick<RollingOptions, "file">, warn: Warn): void {
  const path = file.trim();
  if (!NAMES_A_FOLDER.test(path)) return;
  warn(
    "file",
    `"${path}" is a folder, so nothing can be written. Did you mean "${path.replace(/[\\/]?$/, "/")}app.log"?`,
  );
}

function checkDatePattern({ file, datePattern, staticLogFileName }: RollingOptions, warn: Warn): void {
  if (datePattern === "") {
    warn(
      "datePattern",
      `It is empty, so "${DEFAULT_DATE_PATTERN}" is used. To roll by size alone, set rollingStyle to Size.`,
    );
    return;
  }
  for (const mistake of dateFormatMistakes(datePattern)) warn("datePattern", mistake);
  const tokens = dateTokens(datePattern);
  if (datePattern.length === 1) {
    warn(
      "datePattern",
      `One letter is a standard date format, not a part of the date. Did you mean ".${datePattern}${datePattern}"?`,
    );
  } else if (tokens.includes("hh") && !tokens.some((token) => /^[tH]/.test(token))) {
    warn("datePattern", '"hh" is the 12-hour clock, so each name comes twice a day. Did you mean "HH"?');
  }
  const date = compileDateFormat(datePattern, "utc")(Date.now());
  if (!staticLogFileName) {
    if (NAMES_A_FOLDER.test(file + date))
      warn("datePattern", "It ends in a folder. Add a file name, such as 'app.log'.");
  } else if (/^[\\/]/.test(date) && !NAMES_A_FOLDER.test(file)) {
    warn(
      "datePattern",
      `It makes "${file}" a folder, but that is the file being written. Set staticLogFileName to false.`,
    );
  }
}

export function checkRollingFile(options: RollingOptions, warn: Warn): void {
  const { rollingStyle, staticLogFileName, maximumFileSize } = options;
  const byDate = rollingStyle === "Date" || rollingStyle === "Composite";
  if (byDate) checkDatePattern(options, warn);
  if (!byDate || staticLogFileName) {
    const advice = byDate ? " If the date pattern is to be the file's name, set staticLogFileName to false." : "";
    checkFileAppender(options, (option, message) => warn(option, message + advice));
  }
  if (maximumFileSize === 0 && (rollingStyle === "Size" || rollingStyle === "Composite")) {
    warn("maximumFileSize", "It is 0, so the file rolls before every event. For no limit, set rollingStyle to Date.");
  }
}
