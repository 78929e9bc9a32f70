import { PerSid } from "./per-sid.js";

/** The index of a degree, then the categories as the bits of further words. All levels of an object are equally long. */
export type Level = readonly number[];

interface Label {
  readonly level: Level;
  /** The lowest level from which a subject may take data. A resource has none apart from its level. */
  readonly levelR?: Level | undefined;
}

/** False for a level that is higher, incomparable or missing. */
export function atMost(a: Level | undefined, b: Level | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  return a.every((word, index) => (index === 0 ? word <= (b[0] ?? -1) : (word & ~(b[index] ?? 0)) === 0));
}

export function highestBelow(a: Level, b: Level): Level {
  return a.map((word, index) => (index === 0 ? Math.min(word, b[0] ?? 0) : word & (b[index] ?? 0)));
}

/** `null` stands for PSL's `()`. */
export class Mic extends PerSid<Label> {
  execute(target: number, image: number | null, level: Level | null, levelR: Level | null): boolean {
    const ceiling = image === null ? level : this.#levelOf(image);
    if (ceiling === null || ceiling === undefined) return false;
    const label = { level: level ?? ceiling, levelR: levelR ?? level ?? ceiling };
    return atMost(label.level, ceiling) && atMost(label.levelR, label.level) && this.attach(target, label);
  }

  create(source: number, target: number, container: number | null, driver: number, level: Level | null): boolean {
    const ceiling = this.#ceiling(source, container, driver);
    return (
      ceiling !== undefined && atMost(level ?? ceiling, ceiling) && this.attach(target, { level: level ?? ceiling })
    );
  }

  upgrade(source: number, target: number, container: number | null, driver: number, level: Level): boolean {
    const label = this.states.get(target);
    const rises = atMost(label?.level, level) && !atMost(level, label?.level);
    const isAllowed = rises && atMost(level, this.#ceiling(source, container, driver));
    return isAllowed && this.transaction.put(this.states, target, { level, levelR: label?.levelR });
  }

  delete(source: number, target: number, container: number | null, driver: number): boolean {
    const hasContainer = container === null || this.states.has(container);
    return hasContainer && atMost(this.#levelOf(target), this.#ceiling(source, null, driver)) && this.detach(target);
  }

  /** `call` and `read`: may data flow from the target to the source? */
  receive(source: number, target: number): boolean {
    const label = this.states.get(source);
    return atMost(label?.levelR ?? label?.level, this.#levelOf(target));
  }

  /** `invoke` and `write`: may data flow from the source to the target? */
  send(source: number, target: number): boolean {
    return atMost(this.#levelOf(target), this.#levelOf(source));
  }

  queryLevel(source: number, degrees: readonly number[]): number | undefined {
    const level = this.#levelOf(source);
    return level && (level.some((word, index) => index > 0 && word !== 0) ? -1 : degrees.indexOf(level[0] ?? -1));
  }

  #levelOf(sid: number): Level | undefined {
    return this.states.get(sid)?.level;
  }

  /** The highest level that none of the three is below. Undefined if one of them has no level. */
  #ceiling(source: number, container: number | null, driver: number): Level | undefined {
    const [a, b, c] = [this.#levelOf(source), this.#levelOf(driver), this.#levelOf(container ?? source)];
    return a && b && c && highestBelow(highestBelow(a, b), c);
  }
}
