import fc from "fast-check";

/** An IDL type: how to write it, given a place to declare named types, and its values. */
interface RandomType {
  spell: (declare: (keyword: string, body: string) => string) => string;
  values: fc.Arbitrary<unknown>;
}

const integer = fc.tuple(fc.boolean(), fc.constantFrom(8, 16, 32, 64)).map(([signed, bits]): RandomType => {
  const min = signed ? -(2n ** BigInt(bits - 1)) : 0n;
  const values = fc.bigInt({ min, max: min + 2n ** BigInt(bits) - 1n });
  return { spell: () => `${signed ? "S" : "U"}Int${bits}`, values: bits === 64 ? values : values.map(Number) };
});

const text = fc.integer({ min: 1, max: 90 }).map((bound): RandomType => {
  const unit = fc.oneof(fc.constantFrom("a", "Z", "\x7f", "\x01"), fc.constantFrom("é", "€", "😀", "\ufeff", "Ā"));
  const values = fc.oneof(fc.string({ maxLength: bound, size: "max" }), fc.string({ unit, maxLength: bound }));
  return { spell: () => `string<${bound}>`, values: values.filter((value) => Buffer.byteLength(value) <= bound) };
});

const bytes = fc
  .integer({ min: 1, max: 20 })
  .map((bound): RandomType => ({ spell: () => `bytes<${bound}>`, values: fc.uint8Array({ maxLength: bound }) }));

const handle: RandomType = {
  spell: () => "Handle",
  values: fc.record({ handle: fc.nat(), rights: fc.nat(), badge: fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }) }),
};

const recordOf = (fields: RandomType[]) =>
  fc.record(Object.fromEntries(fields.map(({ values }, index) => [`f${index}`, values])));
const bodyOf = (fields: RandomType[], declare) =>
  `{ ${fields.map(({ spell }, index) => `${spell(declare)} f${index};`).join(" ")} }`;

function anyType(depth: number): fc.Arbitrary<RandomType> {
  if (depth === 0) return fc.oneof(integer, integer, text, bytes);
  const inner = anyType(depth - 1);
  const fields = fc.array(inner, { minLength: 1, maxLength: 4 });
  return fc.oneof(
    inner,
    inner.map(({ spell, values }): RandomType => ({ spell: (declare) => declare("typedef", spell(declare)), values })),
    fc
      .tuple(fc.constantFrom("array", "sequence"), inner, fc.integer({ min: 1, max: 4 }))
      .map(([kind, element, bound]): RandomType => ({
        spell: (declare) => `${kind}<${element.spell(declare)}, ${bound}>`,
        values: fc.array(element.values, { minLength: kind === "array" ? bound : 0, maxLength: bound }),
      })),
    fields.map((members): RandomType => ({
      spell: (declare) => declare("struct", bodyOf(members, declare)),
      values: recordOf(members),
    })),
    fields.map((members): RandomType => ({
      spell: (declare) => declare("union", bodyOf(members, declare)),
      values: fc.oneof(...members.map(({ values }, index) => values.map((value) => ({ kind: `f${index}`, value })))),
    })),
  );
}

const parameters = fc.array(
  fc.oneof({ weight: 6, arbitrary: anyType(3) }, { weight: 1, arbitrary: fc.constant(handle) }),
  { minLength: 1, maxLength: 5 },
);

/** A package `Api` with methods `M0`, `M1` and so on, and for each the values of its request. */
export const randomIdl = fc.array(parameters, { minLength: 4, maxLength: 8 }).map((methods) => {
  const definitions: string[] = [];
  const declare = (keyword: string, body: string) => {
    const name = `T${definitions.length}`;
    definitions.push(keyword === "typedef" ? `typedef ${body} ${name};` : `${keyword} ${name} ${body}`);
    return name;
  };
  const signatures = methods.map(
    (types, mid) => `M${mid}(${types.map(({ spell }, index) => `in ${spell(declare)} f${index}`).join(", ")});`,
  );
  return {
    source: ["package Api", ...definitions, "interface {", ...signatures, "}"].join("\n"),
    requests: methods.map(recordOf),
  };
});
