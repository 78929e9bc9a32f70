import type { State } from "../state.js";
import { after } from "./handler.js";

type Operator = (a: bigint, b: bigint) => bigint;

/** From the loosest to the tightest. */
const levels: readonly Readonly<Record<string, Operator>>[] = [
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "<<": (a, b) => a << (b & 63n), ">>": (a, b) => a >> (b & 63n) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => a / b, "%": (a, b) => a % b },
];

/** In 64 bits. Undefined for a malformed expression, and for a division by zero. */
function calculate(expression: string): bigint | undefined {
  const tokens = (expression.match(/0x[\da-f]{1,16}|\d{1,19}|<<|>>|\S/gi) ?? []).reverse();
  const operand = (): bigint => {
    const token = tokens.pop() ?? "end";
    if (token === "-") return -operand();
    if (token === "+") return operand();
    if (token === "~") return ~operand();
    if (token !== "(") return BigInt(token);
    const value = level(0);
    if (tokens.pop() !== ")") throw new SyntaxError();
    return value;
  };
  const level = (index: number): bigint => {
    if (index === levels.length) return operand();
    for (let value = level(index + 1); ;) {
      const operator = levels[index]?.[tokens.at(-1) ?? ""];
      if (operator === undefined) return value;
      tokens.pop();
      value = BigInt.asIntN(64, operator(value, level(index + 1)));
    }
  };
  try {
    const value = level(0);
    return tokens.length === 0 ? value : undefined;
  } catch {
    return undefined;
  }
}

export function math(state: State, args: readonly string[]): void {
  state.compute(args[1], args, () => {
    const value = calculate(args[2] ?? "");
    if (value === undefined || after(args, "OUTPUT_FORMAT") !== "HEXADECIMAL") return value?.toString();
    return `0x${BigInt.asUintN(64, value).toString(16)}`;
  });
}
