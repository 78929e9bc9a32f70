/** Makes a decision all or nothing: every change that a rule makes comes with the way to take it back. */
export class Transaction {
  auditLevel: number;
  /** The state in which the last call found its resource, for the audit's `omit`. */
  observedState: string | undefined;
  readonly #undo: (() => void)[] = [];

  constructor(auditLevel: number) {
    this.auditLevel = auditLevel;
  }

  get mark(): number {
    return this.#undo.length;
  }

  onRollback(undo: () => void): void {
    this.#undo.push(undo);
  }

  /** Sets an entry of a map, or deletes it when the value is undefined. Returns true, as a rule that grants does. */
  put<K, V>(map: Map<K, V>, key: K, value: V | undefined): true {
    const before = map.get(key);
    this.#undo.push(() => assign(map, key, before));
    assign(map, key, value);
    return true;
  }

  rollBack(mark = 0): void {
    while (this.#undo.length > mark) this.#undo.pop()?.();
  }

  commit(): void {
    while (this.#undo.length > 0) this.#undo.pop();
  }
}

function assign<K, V>(map: Map<K, V>, key: K, value: V | undefined): void {
  if (value === undefined) map.delete(key);
  else map.set(key, value);
}
