import type { Transaction } from "../transaction.js";

/** Of Base's rules only this one has state; the others are compiled to plain conditions. */
export class Base {
  readonly #transaction: Transaction;

  constructor(transaction: Transaction) {
    this.#transaction = transaction;
  }

  setLevel(level: number): boolean {
    const transaction = this.#transaction;
    const before = transaction.auditLevel;
    transaction.onRollback(() => (transaction.auditLevel = before));
    transaction.auditLevel = level;
    return true;
  }
}
