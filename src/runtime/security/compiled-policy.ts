import { withKernelEndpoints } from "./kernel-endpoints.js";
import { Plans } from "./plans.js";
import { type Body, Sections, type SectionTables } from "./sections.js";
import type { PolicyTables } from "./tables.js";
import { Tidier } from "./tidy.js";
import type { Transaction } from "./transaction.js";

/** The run-time side of each security model object. A rule returns whether it grants; a failed expression returns undefined. */
export type ModelStates = Readonly<Record<string, object>>;

/** All that a generated module holds. */
export interface PolicyDefinition<Objects extends ModelStates> extends PolicyTables, SectionTables {
  /** The version of this structure. */
  readonly format: 1;
  /** The tables leave out the kernel's endpoints, which are the built-in ones. */
  readonly builtInKernel?: true;
  readonly createObjects: (transaction: Transaction) => Objects;
  readonly bodies: readonly Body<Objects>[];
}

/** The part of a policy that never changes, which all modules made from it share. */
export class CompiledPolicy<Objects extends ModelStates> {
  readonly definition: PolicyDefinition<Objects>;
  readonly sections: Sections;
  readonly plans: Plans;
  readonly classNames: readonly string[];
  readonly classIndexes: ReadonlyMap<string, number>;
  readonly hasAuditConditions: boolean;
  #tidier: Tidier | undefined;

  constructor(given: PolicyDefinition<Objects>) {
    const definition = given.builtInKernel ? withKernelEndpoints(given) : given;
    this.definition = definition;
    this.sections = new Sections(definition);
    this.plans = new Plans(definition, this.sections);
    this.classNames = definition.classes.map(({ name }) => name);
    this.classIndexes = new Map(this.classNames.map((name, index) => [name, index]));
    this.hasAuditConditions = definition.auditProfiles.flat().some(({ conditions }) => conditions.length > 0);
  }

  get tidier(): Tidier {
    return (this.#tidier ??= new Tidier(this.definition.types));
  }
}
