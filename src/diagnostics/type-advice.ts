// What to write in IDL for the types of other languages.

export const enumAdvice = "IDL has no enumerations: use an integer type, and a `const` for each value";

const advice: readonly (readonly [names: RegExp, advice: (name: string) => string])[] = [
  [/^(?:string|bytes)$/, (name) => `give its largest size, as in \`${name}<64>\``],
  [/^(?:array|sequence)$/, (name) => `give its element and length, as in \`${name}<UInt8, 64>\``],
  [/^(?:String|Text|str)$/, () => "text is `string<N>`, where N is its largest size in bytes"],
  [/^(?:Bytes|Buffer|Uint8Array)$/, () => "a buffer is `bytes<N>`, where N is its largest size"],
  [/^(?:[Bb]ool|[Bb]oolean)$/, () => "IDL has no Boolean type: use `UInt8`, with 0 and 1"],
  [
    /^(?:[Nn]umber|[Ii]nt|[Ii]nteger|unsigned|short|long|bigint|size_t)$/,
    () => "give a sign and a width, as in `UInt32` or `SInt64`",
  ],
  [
    /^(?:[Ff]loat|[Dd]ouble)$/,
    () => "IDL has only integers: scale the value, or send its bits as `UInt32` or `UInt64`",
  ],
  [/^(?:[Cc]har|[Bb]yte)$/, () => "a byte is `UInt8`, and text is `string<N>`"],
  [
    /^u?int(?:8|16|32|64)(?:_t)?$/,
    (name) => `write \`${name.startsWith("u") ? "U" : "S"}Int${name.replace(/\D/g, "")}\``,
  ],
  [/^Int(?:8|16|32|64)$/, (name) => `write \`S${name}\`, or \`U${name}\` if it is unsigned`],
  [/^enum$/, () => enumAdvice],
];

export function typeAdvice(name: string): string | undefined {
  return advice.find(([names]) => names.test(name))?.[1](name);
}

/** A word of another language, which no package of the SDK would define. */
export function isForeignType(name: string): boolean {
  return /^[a-z]/.test(name) && typeAdvice(name) !== undefined;
}
