import { hostname } from "node:os";
import { parseXml } from "@rgrove/parse-xml";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anEvent, create } from "../test-support/layouts.ts";

const awkward = fc.string({
  unit: fc.constantFrom("]]>", "]", "<", ">", "&", '"', "a", "🙂", "\0", "\ud83d", "\uffff"),
});
const masked = (text) => text.replace(/\0|\uffff|\p{Cs}/gu, "?");

test.each(["Xml", "XmlSchemaLog4j"])("%s is well-formed and reads back, whatever the text", (type) => {
  const layout = create("layout", { type });
  fc.assert(
    fc.property(awkward, awkward, (message, other) => {
      const event = anEvent({ message, logger: other, properties: { [`k${other}`]: other } });
      const { root } = parseXml(layout.format(event));
      expect(root.attributes.logger).toBe(masked(other));
      expect(root.children[0].text).toBe(masked(message));
      expect({ ...root.children[1].children[0].attributes }).toEqual({
        name: masked(`k${other}`),
        value: masked(other),
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  [{ type: "Xml" }, 'xmlns:log4net="log4net">'],
  [{ type: "Xml", prefix: "x" }, 'xmlns:x="x">'],
  [{ type: "XmlSchemaLog4j" }, 'xmlns:log4j="log4net">'],
])("%o declares its prefix, and keeps a tab in an attribute", (configuration, declaration) => {
  const text = create("layout", configuration).format(anEvent({ logger: "a\tb" }));
  expect(text).toContain(declaration);
  expect(parseXml(text).root.attributes.logger).toBe("a\tb");
});

test("a log4j viewer is told this process's host", () => {
  expect(create("layout", { type: "XmlSchemaLog4j" }).format(anEvent())).toContain(
    `<log4j:data name="log4jmachinename" value="${hostname()}" />`,
  );
});

test("options that would break the XML are refused, and an empty prefix is none", () => {
  expect(() => create("layout", { type: "Xml", prefix: "a><b" })).toThrow(/prefix/);
  expect(() => create("layout", { type: "Xml", invalidCharReplacement: "\0" })).toThrow(/invalidCharReplacement/);
  expect(create("layout", { type: "Xml", prefix: "" }).format(anEvent())).toMatch(/^<event /);
});
