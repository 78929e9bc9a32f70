import { firstPalSid } from "../../../policy/pal/processes.js";
import { maxSid } from "../../../runtime/security/event.js";
import { clientSide } from "../runs/event-types.js";
import type { RunMove, Runs } from "../runs/runs.js";
import { search, searchLimits, type SearchResult } from "../search/search.js";
import type { System } from "../search/system.js";
import type { Solver } from "../solver/solver.js";
import { countsCapacity } from "../symbolic/models/capacity.js";
import { and, equal, isIn, not } from "../terms/logic.js";
import { Ranges } from "../terms/ranges.js";
import { Rewriter } from "../terms/rewrite.js";
import { type Bool, constant } from "../terms/term.js";
import { concretize, type RunStep } from "./concrete.js";
import type { Replayer, Trace } from "./replay.js";
import { Script } from "./script.js";
import { tidied, withEnds, withFullPool } from "./tidy.js";

export interface Question {
  readonly system: System<RunMove>;
  /** What the last state must satisfy. */
  readonly target: Bool;
  /** What a trace calls the named processes. The kernel is not among them. */
  readonly names?: readonly string[];
  /** One that takes less work, and whose target every run to this one's passes. */
  readonly easier?: Question | undefined;
}

export interface Example {
  readonly trace: Trace;
  readonly steps: readonly RunStep[];
}

export type Finding =
  | ({ readonly kind: "found" } & Example)
  | { readonly kind: "unreachable" }
  | { readonly kind: "unknown"; readonly reason: string };

interface Effort {
  readonly maxSteps: number;
  readonly maxLength?: number | undefined;
  /** Keeps to the moves that a test can have. */
  readonly limit?: (move: RunMove) => Bool;
}

/** For a search on which no verdict depends. */
const sideSteps = searchLimits.steps / 5;
const palSids = Ranges.between(BigInt(firstPalSid), BigInt(maxSid));

/** Answers whether a run can get somewhere, with a shortest trace that the generated module has confirmed. */
export class Finder {
  readonly runs: Runs;
  readonly #solver: Solver;
  readonly #replayer: Pick<Replayer, "replay">;
  onProgress: ((length: number, cubes: number) => void) | undefined;

  constructor(runs: Runs, solver: Solver, replayer: Pick<Replayer, "replay">) {
    this.runs = runs;
    this.#solver = solver;
    this.#replayer = replayer;
  }

  /** With `isShown` false it gives up sooner, and the trace is the first that works, whatever it looks like. */
  find(question: Question, isShown = true): Promise<Finding> {
    const solver = this.#solver;
    return solver.withZ3((): Finding => {
      const undecided = solver.undecided;
      const effort = { maxSteps: isShown ? searchLimits.steps : sideSteps };
      if (question.easier && this.#search(question.easier, effort).kind === "unreachable")
        return { kind: "unreachable" };
      const result = this.#search(question, effort);
      if (result.kind === "unreachable") return result;
      let best = result.kind === "found" ? result.found : undefined;
      if (isShown && best) best = this.#improve(question, this.#tidy(question, best));
      else if (result.kind === "stopped" && result.limit === undefined) best = this.#improve(question, undefined);
      if (best !== undefined) return { kind: "found", ...best };
      return { kind: "unknown", reason: reasonOf(result as Stopped, solver.undecided > undecided) };
    });
  }

  /** Undefined unless the steps are a real run that ends in the target. */
  confirm(question: Question, steps: readonly RunStep[]): Promise<Example | undefined> {
    return this.#solver.withZ3(() => {
      const example = this.#replay(question, steps);
      return example && this.#tidy(question, example);
    });
  }

  #replay({ target, names = [] }: Question, steps: readonly RunStep[]): Example | undefined {
    const concrete = concretize(this.runs, steps, target, this.#solver);
    const given = new Map(names.map((name, index) => [index + 1, name]));
    const trace = concrete && this.#replayer.replay(new Script(this.runs, concrete, given));
    return trace && { trace, steps };
  }

  #tidy(question: Question, example: Example): Example {
    let best = example;
    tidied(this.runs, example.steps, question.system.named.length, (steps) => {
      const simpler = this.#replay(question, steps);
      if (simpler === undefined || (best.trace.isTest && !simpler.trace.isTest)) return false;
      best = simpler;
      return true;
    });
    return best;
  }

  /** A trace that is a test is better than any that is not, and one between ordinary processes than another as long. */
  #improve(question: Question, first: Example | undefined): Example | undefined {
    const among = (isOrdinary: boolean, maxLength?: number): Example | undefined => {
      const { kernelSid } = this.runs.cast;
      const limited = { ...question, target: and(question.target, isIn(kernelSid, palSids)) };
      const limit = (move: RunMove): Bool => this.#fitsTest(move, isOrdinary);
      const result = this.#search(limited, { maxSteps: sideSteps, maxLength, limit });
      return result.kind === "found" ? this.#tidy(question, result.found) : undefined;
    };
    const best = first?.trace.isTest === true ? first : (among(false) ?? among(true) ?? first);
    if (best?.trace.isTest !== true || !best.steps.some((step) => this.#isOdd(step))) return best;
    return among(true, best.steps.filter(({ move }) => !move.isFree).length) ?? best;
  }

  /** It counts the room in pools and sets only once a run has been found that is not a real one. */
  #search(question: Question, { limit, ...bounds }: Effort): SearchResult<Example> {
    const { system, target } = question;
    const accept = (steps: readonly RunStep[]): Example | undefined => {
      const example = this.#replay(question, steps);
      if (limit) return example?.trace.isTest === true ? example : undefined;
      if (example !== undefined || system.pools.length === 0) return example;
      const mended = [withEnds(this.runs, steps, system.named.length), ...withFullPool(this.runs, system, steps)];
      return mended.reduce<Example | undefined>((found, it) => found ?? this.#replay(question, it), undefined);
    };
    const searchWith = (counts: 0 | 1, maxRefusals?: number): SearchResult<Example> => {
      const rewriter = Rewriter.of(countsCapacity(system.symbols), constant(counts));
      const moves = system.moves
        .map((move) => ({ ...move, guard: and(rewriter.bool(move.guard), limit?.(move) ?? true) }))
        .filter(({ guard }) => guard !== false);
      const { onProgress } = this;
      return search({ ...system, moves }, target, { ...bounds, solver: this.#solver, accept, onProgress, maxRefusals });
    };
    if (system.pools.length === 0) return searchWith(0);
    const loose = searchWith(0, 1);
    return loose.kind === "stopped" && loose.limit === undefined ? searchWith(1) : loose;
  }

  /** When PAL can say the move. It cannot end a process, choose its SID, give that of the kernel, or name a class that is not declared. */
  #fitsTest(move: RunMove, isOrdinary: boolean): Bool {
    if (move.kind !== "event") return move.kind === "look";
    const { symbols, cast, rulebook } = this.runs;
    const { kind, server } = move.type;
    const isDeclared = (className: string): boolean => rulebook.policy.classes.get(className)?.span !== undefined;
    const handles = [...move.message.root.all()].flatMap(
      (it) => (it.kind === "handle" && it.fields.get("handle")?.number) || [],
    );
    const isBetweenTwo = kind !== "execute" && kind !== "security";
    return and(
      isDeclared(server.className),
      ...handles.map((sid) => not(equal(sid, cast.kernelSid))),
      kind !== "execute" || isIn(symbols.dst, palSids),
      !isBetweenTwo ||
        (!isOrdinary && isDeclared(cast.kernel.className)) ||
        not(equal(symbols[clientSide(kind)], cast.kernelSid)),
      !isBetweenTwo || !isOrdinary || not(equal(symbols.src, symbols.dst)),
    );
  }

  /** The kernel is a client in it, or a process calls itself. */
  #isOdd({ move, roles }: RunStep): boolean {
    if (move.kind !== "event" || move.type.kind === "execute" || move.type.kind === "security") return false;
    const { symbols } = this.runs;
    return roles.get(symbols[clientSide(move.type.kind)]) === 0 || roles.get(symbols.src) === roles.get(symbols.dst);
  }
}

type Stopped = Extract<SearchResult<Example>, { kind: "stopped" }>;

function reasonOf({ limit, length }: Stopped, isSolverStuck: boolean): string {
  const why =
    limit ??
    (isSolverStuck
      ? "the solver could not settle a condition within its limit"
      : "the answer depends on how stored values relate, or on how many a set holds, which the search does not follow");
  return length === 0 ? why : `${why}; a trace would need at least ${length} event${length === 1 ? "" : "s"}`;
}
