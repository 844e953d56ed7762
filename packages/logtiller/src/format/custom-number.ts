import { type Decimal, exponentText, fractionDigits, round, shift, wholeDigits } from "./decimal.ts";

/** Quoted text (the closing quote is optional), an escape, an exponent, or any other character. */
const TOKEN = /'[^']*'?|"[^"]*"?|\\.?|[Ee][+-]?0+|./gs;
const MAX_EXPONENT_DIGITS = 10;

const isPlace = (token: string) => token === "0" || token === "#";
const isExponent = (token: string) => token.length > 1 && (token[0] === "E" || token[0] === "e");

/** What one section of a format asks for. A place is a `0` or a `#`. */
interface SectionFormat {
  readonly wholePlaces: number;
  readonly fractionPlaces: number;
  readonly leastWhole: number;
  readonly leastFraction: number;
  readonly grouped: boolean;
  /** The power of ten that percent signs and scaling commas come to. */
  readonly scale: number;
  readonly scientific: boolean;
}

function splitSections(format: string): string[][] {
  const sections: string[][] = [[]];
  for (const [token] of format.matchAll(TOKEN)) {
    if (token === ";") sections.push([]);
    else sections.at(-1)?.push(token);
  }
  return sections;
}

function readSectionFormat(tokens: readonly string[]): SectionFormat {
  const marks = tokens.filter((token) => isPlace(token) || token === "." || token === ",").join("");
  const dot = marks.includes(".") ? marks.indexOf(".") : marks.length;
  const before = marks.slice(0, dot).replace(/^,+/, "");
  const whole = before.replaceAll(",", "");
  const fraction = marks.slice(dot).replace(/[.,]/g, "");
  // Commas between places group; those after the last whole place each divide by a thousand.
  const lastPlace = Math.max(before.lastIndexOf("0"), before.lastIndexOf("#"));
  const count = (wanted: string) => tokens.filter((token) => token === wanted).length;
  return {
    wholePlaces: whole.length,
    fractionPlaces: fraction.length,
    leastWhole: whole.includes("0") ? whole.length - whole.indexOf("0") : 0,
    leastFraction: fraction.lastIndexOf("0") + 1,
    grouped: before.slice(0, lastPlace + 1).includes(","),
    scale: 2 * count("%") + 3 * count("‰") - 3 * (before.length - lastPlace - 1),
    scientific: tokens.some(isExponent),
  };
}

function fit(value: Decimal, sectionFormat: SectionFormat): Decimal {
  const scaled = shift(value, sectionFormat.scale);
  return round(
    scaled,
    (sectionFormat.scientific ? sectionFormat.wholePlaces : scaled.point) + sectionFormat.fractionPlaces,
  );
}

function literal(token: string): string {
  const first = token.charAt(0);
  if (first === "'" || first === '"') return token.slice(1).replace(first, "");
  return first === "\\" ? token.slice(1) : token === "," ? "" : token;
}

function draw(value: Decimal, tokens: readonly string[], sectionFormat: SectionFormat): string {
  const { wholePlaces, grouped, scientific } = sectionFormat;
  const exponent = scientific && value.digits !== "" ? value.point - wholePlaces : 0;
  const shown = scientific ? { ...value, point: wholePlaces } : value;
  const whole = wholeDigits(shown).padStart(sectionFormat.leastWhole, "0");
  const fraction = fractionDigits(shown).padEnd(sectionFormat.leastFraction, "0");

  let text = "";
  let wholeLeft = whole.length;
  const writeWholeDownTo = (remaining: number) => {
    for (; wholeLeft > remaining; wholeLeft--) {
      text += whole.charAt(whole.length - wholeLeft) + (grouped && wholeLeft > 1 && wholeLeft % 3 === 1 ? "," : "");
    }
  };
  let place = 0;
  let pointDue = fraction !== "" && sectionFormat.fractionPlaces > 0;
  let exponentDue = true;
  for (const token of tokens) {
    if (isPlace(token)) {
      if (place < wholePlaces) writeWholeDownTo(wholePlaces - place - 1);
      else text += fraction.charAt(place - wholePlaces);
      place++;
    } else if (token === ".") {
      writeWholeDownTo(0);
      if (pointDue) text += ".";
      pointDue = false;
    } else if (exponentDue && isExponent(token)) {
      const digits = Math.min(token.length - token.indexOf("0"), MAX_EXPONENT_DIGITS);
      text += token.charAt(0) + exponentText(exponent, digits, token[1] === "+" ? "+" : "");
      exponentDue = false;
    } else text += literal(token);
  }
  return text;
}

/** Formats by a .NET custom numeric format, such as `#,##0.00;(#,##0.00);nil`. Every text is a valid one. */
export function formatCustomNumber(value: Decimal, format: string): string {
  const [first = [], second, third] = splitSections(format);
  const section = value.negative && second?.length ? second : first;
  const sectionFormat = readSectionFormat(section);
  const rounded = fit(value, sectionFormat);
  if (rounded.digits === "") {
    const forZero = third?.length ? third : first;
    return draw(rounded, forZero, readSectionFormat(forZero));
  }
  return (rounded.negative && section === first ? "-" : "") + draw(rounded, section, sectionFormat);
}
