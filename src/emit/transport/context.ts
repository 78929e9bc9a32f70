import type { Container, Definition, Package } from "../../spec/model.js";
import { GeneratedFile, importPath, runtimeModule } from "../generated-file.js";
import type { TransportOptions } from "./options.js";
import { type DefinitionSymbols, type Symbols, symbolsOf } from "./symbols.js";

/** All descriptions that are generated together. */
export interface Batch {
  readonly options: TransportOptions;
  readonly fileNames: ReadonlyMap<Package | Container, string>;
  readonly owners: ReadonlyMap<Definition, Package>;
}

/** The generated file of one description, and how it names things from the others. */
export class TransportFile extends GeneratedFile {
  readonly options: TransportOptions;
  readonly symbols: Symbols;
  readonly #batch: Batch;

  constructor(description: Package | Container, batch: Batch) {
    const symbols = symbolsOf(description);
    super("nk-gen-ts", description.name, symbols.names.copy());
    this.options = batch.options;
    this.symbols = symbols;
    this.#batch = batch;
  }

  get wire(): string {
    return this.importValue(runtimeModule, "wire");
  }

  runtimeType(name: string): string {
    return this.importType(runtimeModule, name);
  }

  moduleOf(description: Package | Container): string {
    return importPath(this.#batch.fileNames.get(description) ?? "", this.options.importExtension ?? "js");
  }

  /** A named type, or one of its functions, imported if it is another package's. */
  refer(definition: Definition, what: keyof DefinitionSymbols): string {
    const local = this.symbols.definitions.get(definition);
    if (local !== undefined) return local[what];
    const owner = this.#batch.owners.get(definition);
    const name = owner && symbolsOf(owner).definitions.get(definition)?.[what];
    if (owner === undefined || name === undefined) throw new Error(`no package declares ${definition.name}`);
    return what === "name" ? this.importType(this.moduleOf(owner), name) : this.importValue(this.moduleOf(owner), name);
  }
}
