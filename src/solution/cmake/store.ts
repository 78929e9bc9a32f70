/** Names with their values. A name that is there with no value hides the same name further out. */
export type Table = Map<string, string | undefined>;

/** What one way through the commands has written. */
export type Changes = ReadonlyMap<Table, Table>;

/** The variables of a folder, a call or a block. */
export class Scope {
  readonly table: Table = new Map();
  readonly parent: Scope | undefined;

  constructor(parent?: Scope) {
    this.parent = parent;
  }

  get(name: string): string | undefined {
    const value = this.table.get(name);
    return value !== undefined || this.table.has(name) ? value : this.parent?.get(name);
  }

  /** A copy of all that is visible here. */
  flatten(): Table {
    const all = this.parent?.flatten() ?? new Map<string, string | undefined>();
    for (const [name, value] of this.table) all.set(name, value);
    return all;
  }
}

interface Write {
  readonly table: Table;
  readonly name: string;
  readonly had: boolean;
  readonly old: string | undefined;
}

/** Records every write, so that one arm of a branch can be taken back before the next is tried. */
export class Journal {
  readonly #writes: Write[] = [];

  get position(): number {
    return this.#writes.length;
  }

  write(table: Table, name: string, value: string | undefined): void {
    this.#writes.push({ table, name, had: table.has(name), old: table.get(name) });
    table.set(name, value);
  }

  changesSince(position: number): Changes {
    const changes = new Map<Table, Table>();
    for (const { table, name } of this.#writes.slice(position)) {
      let changed = changes.get(table);
      if (changed === undefined) changes.set(table, (changed = new Map<string, string | undefined>()));
      changed.set(name, table.get(name));
    }
    return changes;
  }

  undoTo(position: number): void {
    for (const { table, name, had, old } of this.#writes.splice(position).reverse()) {
      if (had) table.set(name, old);
      else table.delete(name);
    }
  }
}
