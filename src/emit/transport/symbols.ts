import { type Container, type Definition, lastPart, type Method, type Package } from "../../spec/model.js";
import { capitalized, Names } from "../names.js";

export interface DefinitionSymbols {
  readonly name: string;
  /** The functions that read and write a structure or union. */
  readonly read: string;
  readonly write: string;
}

export interface MethodSymbols {
  readonly method: Method;
  /** Its key in a proxy or an implementation. */
  readonly key: string;
  readonly request: string;
  readonly response: string;
  readonly error: string;
  readonly errorClass: string;
  readonly descriptor: string;
}

/** The names that a description's generated file exports. They depend on nothing but the description. */
export interface Symbols {
  readonly names: Names;
  readonly definitions: ReadonlyMap<Definition, DefinitionSymbols>;
  readonly methods: readonly MethodSymbols[];
  readonly proxy: string;
  readonly createProxy: string;
  readonly implementation: string;
  readonly createDispatcher: string;
}

/** A `then` method would make a proxy look like a promise, and a class cannot have a method named `constructor`. */
export function methodKey(name: string): string {
  return name === "then" || name === "constructor" ? `${name}_` : name;
}

const known = new WeakMap<Package | Container, Symbols>();

export function symbolsOf(description: Package | Container): Symbols {
  let symbols = known.get(description);
  if (symbols === undefined) known.set(description, (symbols = allot(description)));
  return symbols;
}

/** The user's names go first, so that only a helper's name ever gives way. */
function allot(description: Package | Container): Symbols {
  const names = new Names();
  const members = description.kind === "package" ? [...description.definitions.values()] : [];
  const methods = (description.kind === "package" ? description.interface?.methods : undefined) ?? [];
  const own = names.allotAll(members.map((member) => member.name));
  const stem = capitalized(lastPart(description.name));
  return {
    names,
    proxy: names.allot(`${stem}Proxy`),
    createProxy: names.allot(`create${stem}Proxy`),
    implementation: names.allot(`${stem}Implementation`),
    createDispatcher: names.allot(`create${stem}Dispatcher`),
    methods: methods.map((method) => {
      const name = capitalized(method.name);
      return {
        method,
        key: methodKey(method.name),
        request: names.allot(`${name}Request`),
        response: names.allot(`${name}Response`),
        error: names.allot(`${name}ErrorResponse`),
        errorClass: names.allot(`${name}Error`),
        descriptor: names.allot(`method${name}`),
      };
    }),
    definitions: new Map(
      members.map((member) => {
        const helper = (verb: string): string =>
          "fields" in member ? names.allot(verb + capitalized(member.name)) : "";
        return [member, { name: own.get(member.name) ?? member.name, read: helper("read"), write: helper("write") }];
      }),
    ),
  };
}
