import { fits, integerTypes, randomInteger, rangeOf } from "./integers.js";
import { randomText, sids } from "./messages.js";
import { casts } from "./operators.js";
import type { Call, EntryType, Expression, ModelObject } from "./policy.js";
import type { Random } from "./random.js";
import { randomPattern } from "./regex.js";
import { type Fields, text, type Type } from "./world.js";

export const constant = (value): Expression => ({ op: "constant", value });
export const list = (items: Expression[]): Expression => ({ op: "list", items });
export const dictionary = (fields: Record<string, Expression>): Expression => ({ op: "dictionary", fields });
export const call = (object: ModelObject, method: string, argument: Expression): Call => {
  return { op: "call", object, method, argument };
};
const operator = (name: string, ...operands: Expression[]): Expression => ({ op: "operator", name, operands });
const apply = (name: string, argument: Expression): Expression => ({ op: "function", name, argument });

/** Whether an integer of this type may stand where `wanted` is expected. A wanted `Signed32` takes no `UInt8`. */
const holds = (wanted: string, type: string) =>
  !(wanted.startsWith("Signed") && type.startsWith("U")) && rangeOf(type).every((end) => fits(end, plain(wanted)));
const plain = (wanted: string) => wanted.replace("Signed", "SInt");

/** Makers of well-typed expressions, for a section with this message type, if it has one. */
export function expressionsFor(random: Random, objects: ModelObject[], kind: string, message?: Fields) {
  const { chance, many, oneOf, pick } = random;
  const objectOf = (model: string) => pick(objects.filter((it) => it.model === model));

  /** Every way into the message. Indexes are chosen only for the way that is taken. */
  function paths(make: () => Expression, type: Type): { make: () => Expression; type: Type }[] {
    const fields = type === "Handle" ? { handle: "UInt32", rights: "UInt32" } : type["fields"];
    const index = () => (chance(0.8) ? constant(BigInt(pick([0, 0, 1, 2]))) : computed(1));
    const inner = type["element"]
      ? paths(() => ({ op: "element", of: make(), index: index() }), type["element"])
      : Object.entries<Type>(fields ?? {}).flatMap(([name, it]) =>
          paths(() => ({ op: "field", of: make(), name }), it),
        );
    return [{ make, type }, ...inner];
  }
  const all = message
    ? paths(() => ({ op: "name", name: "message" }), { kind: "struct", name: "", fields: message })
    : [];
  const numbers = all.filter(({ type }) => integerTypes.includes(type as string));
  const texts = all.filter(({ type }) => type === text);
  const sized = [...texts, ...all.filter(({ type }) => type["element"])];

  const party = (): Expression => ({ op: "name", name: kind === "security" || chance(0.5) ? "src_sid" : "dst_sid" });

  /** An integer of a declared type that `wanted` holds, or undefined when none is at hand. */
  function typed(wanted: string, depth: number): { node: Expression; type: string } | undefined {
    const fields = numbers.filter(({ type }) => holds(wanted, type as string));
    const usable = casts.filter(([, , to]) => holds(wanted, to));
    const map = objectOf("StaticMap");
    const read = ({ make, type }) => ({ node: make(), type });
    const cast = ([name, from, type]: string[]) => ({ node: apply(name, integer(from, depth - 1)), type });
    const get = () => call(map, pick(["get", "get", "get_uncommitted", "get_uncommited"]), keyed(map));
    const flip = (it) => it && { node: { ...operator("~", it.node), type: it.type }, type: it.type };
    return oneOf(
      [fields.length && 6, () => read(pick(fields))],
      [usable.length && depth, () => cast(pick(usable))],
      [holds(wanted, map["value"]) ? depth : 0, () => ({ node: get(), type: map["value"] })],
      [depth / 2, () => flip(typed(wanted, depth - 1))],
      [0.01, () => undefined],
    );
  }

  /** An arithmetic result. It reads a variable, or the compiler might refuse it as a constant out of range. */
  function computed(depth: number): Expression {
    const variable = () => typed("Number", depth - 1)?.node ?? party();
    const operand = () => integer("Number", depth - 1);
    const operands = () => (chance(0.5) ? [variable(), operand()] : [operand(), variable()]);
    return oneOf(
      [4, () => operator(pick(["+", "-", "*"]), ...operands())],
      [1, () => apply(pick(["math.sum", "math.product"]), list([...operands(), ...many(0, 1, operand)]))],
    );
  }

  /** An integer that may stand where `wanted` is expected. */
  function integer(wanted: string, depth: number): Expression {
    const literal = () => constant(randomInteger(random, plain(wanted)));
    const inner = (type = "Number") => integer(type, depth - 1);
    const free = wanted === "Number" ? depth : 0;
    const flip = (value: bigint, type = value < 0n ? "SInt64" : "UInt64") => ({
      ...operator("~", constant(value)),
      type,
    });
    const masked = () => {
      const { node, type } = typed("Number", depth - 1) ?? { node: party(), type: "UInt32" };
      const operands = [node, flip(randomInteger(random, type), type)];
      return operator(pick(["&", "|"]), ...(chance(0.5) ? operands : operands.toReversed()));
    };
    return oneOf<Expression>(
      [2, literal],
      [4, () => typed(wanted, depth)?.node ?? literal()],
      [depth, () => ({ op: "narrow", of: computed(depth), type: plain(wanted) })],
      [free, () => operator(pick(["&", "|"]), inner(), inner())],
      [free / 2, () => apply(pick(["math.neg", "math.abs"]), inner("Signed64"))],
      [free / 4, () => operator("-", computed(depth))],
      // In a list, nothing stands beside it to give it a type.
      [free / 4, () => apply("math.sum", list([flip(randomInteger(random, "Number"))]))],
      [free / 2, masked],
      [free / 4, () => apply(pick(["math.sum", "math.product"]), list(many(0, 1, () => inner())))],
      [free / 2, () => apply("bool.cond", dictionary({ if: boolean(depth - 1), then: inner(), else: inner() }))],
      [sized.length && free / 2, () => apply("size", pick(sized).make())],
      [free / 4, party],
    );
  }

  function boolean(depth: number): Expression {
    const inner = () => boolean(depth - 1);
    const number = () => integer("Number", depth);
    const pattern = (): Expression => ({ op: "pattern", pattern: randomPattern(random), isBlock: chance(0.2) });
    return oneOf(
      [0.5, () => constant(chance(0.5))],
      [6, () => operator(pick(["==", "!=", "<", "<=", ">", ">="]), number(), number())],
      [depth * 1.5, () => operator(pick(["&&", "||", "==>", "==", "!="]), inner(), inner())],
      [depth / 2, () => operator("!", inner())],
      [depth / 2, () => apply(pick(["bool.all", "bool.any"]), list(many(0, 3, inner)))],
      [depth / 4, () => apply("bool.cond", dictionary({ else: inner(), if: inner(), then: inner() }))],
      [sized.length && 1, () => apply("pred.empty", pick(sized).make())],
      [2, () => call(objectOf("Regex"), "match", dictionary({ text: someText(), pattern: pattern() }))],
      [depth && 2, () => lookUp("HashSet")],
    );
  }

  /** A condition that turns on one thing: the state of a table, or one operator on integers of one width. */
  function lookUp(model: string): Expression {
    if (model === "Math") {
      const [cast, from, type] = pick(casts);
      const left = chance(0.5) ? apply(cast, integer(from, 0)) : integer(type, 0);
      const result = operator(pick([..."+-*&||"]), left, integer(type, 0));
      return operator(pick(["<", ">="]), result, integer(type, 0));
    }
    const object = objectOf(model);
    if (model === "HashSet") return call(object, "contains", dictionary({ sid: sid(), entry: entry(object["entry"]) }));
    const value = call(object, pick(["get", "get_uncommitted"]), keyed(object));
    return operator(
      pick(["==", "!=", "<"]),
      value,
      chance(0.5) ? constant(object["keys"].a) : integer(object["value"], 0),
    );
  }

  const someText = () => (texts.length > 0 && chance(0.9) ? pick(texts).make() : constant(randomText(random)));

  const sid = (): Expression =>
    oneOf(
      [12, party],
      [2, () => constant(BigInt(pick([...sids, 0xffffff])))],
      [2, () => integer("UInt32", 0)],
      [1, () => ({ op: "narrow", of: operator(pick(["+", "-"]), party(), constant(1n)), type: "UInt32" })],
    );

  /** Often one of a few constants, so that a table is asked about what it holds. */
  function entry(type: EntryType, isPlain = chance(0.6)): Expression {
    if (type === "Boolean") return isPlain ? constant(chance(0.2)) : boolean(0);
    if (typeof type === "string") return isPlain ? constant(BigInt(chance(0.3))) : integer(type, Number(chance(0.2)));
    if (Array.isArray(type)) return list(type.map((it) => entry(it, isPlain)));
    const fields = Object.entries(type).map(([name, it]) => [name, entry(it, isPlain)]);
    return dictionary(Object.fromEntries(chance(0.5) ? fields : fields.reverse()));
  }

  function keyed(map: ModelObject, more = {}) {
    const known = chance(0.6) ? "a" : pick(Object.keys(map["keys"]));
    const bytes = () => list([...Buffer.from(known)].map((byte) => constant(BigInt(byte))));
    return dictionary({ sid: sid(), key: oneOf([6, () => constant(known)], [1, bytes], [1, someText]), ...more });
  }

  return { boolean, integer, someText, sid, entry, keyed, lookUp, objectOf };
}
