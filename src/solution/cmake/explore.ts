import type { Span } from "../../diagnostics/span.js";
import type { Assumption, Image } from "./facts.js";
import type { Doubt, ImageCall } from "./findings.js";
import { evaluateExpressions } from "./generator-expressions.js";
import { pathDoubts } from "./globs.js";
import { imageOf } from "./images.js";
import { Interpreter } from "./interpreter.js";
import { cmakeLimits, LimitReached } from "./limits.js";
import { madePolicyDoubts } from "./made-policies.js";
import type { Choice } from "./options.js";
import { descriptionDoubts } from "./programs.js";
import { type Context, State } from "./state.js";
import { Templates } from "./templates.js";

/** The images of one command in one pass, and the options on which they still depend. */
interface Site {
  readonly calls: { readonly call: ImageCall; readonly templates: Templates }[];
  readonly options: string[];
}

/**
 * Finds a project's images. The first pass leaves every option unknown. Where an image then depends on one, the pass is
 * repeated with each of its values, for that image alone. Options that no image depends on are never chosen.
 */
export class Exploration {
  readonly images: Image[] = [];
  readonly unexplored = new Set<string>();
  readonly doubts: Doubt[] = [];
  readonly unfollowed: Doubt[] = [];
  readonly #context: Context;
  readonly #project: string;
  #passes = 0;
  #ignoresErrors = false;
  #stoppedAt: Span | undefined;

  constructor(context: Context, project: string) {
    this.#context = context;
    this.#project = project;
  }

  run(): void {
    try {
      this.#explore(new Map(), [], new Set());
      const span = this.#stoppedAt;
      if (this.images.length > 0 || span === undefined) return;
      // The error may be about something that is only missing here, such as a submodule.
      this.#ignoresErrors = true;
      this.#explore(new Map(), [], new Set());
      if (this.images.length > 0)
        this.doubts.push({ problem: "CMake would stop here; the rest was read anyway", span });
    } catch (failure) {
      if (!(failure instanceof LimitReached)) throw failure;
    }
  }

  #explore(choices: ReadonlyMap<string, Choice>, assumptions: readonly Assumption[], settled: ReadonlySet<Span>): void {
    const state = new State(this.#context, choices);
    const sites = this.#pass(state, settled);
    const { options } = this.#context;
    const done = new Set([...settled, ...sites.keys()]);
    const open = new Set([...sites.values()].flatMap((site) => site.options));
    const forced = [...open].flatMap((name) => {
      const [only, second] = options.choicesOf(name);
      return only === undefined || second !== undefined ? [] : [[name, only] as const];
    });
    if (forced.length > 0) return this.#explore(new Map([...choices, ...forced]), assumptions, settled);
    for (const site of sites.values()) {
      if (site.options.length > 0) continue;
      for (const { call, templates } of site.calls) this.#add(state, call, templates, assumptions);
    }
    for (const name of new Set([...sites.values()].flatMap((site) => site.options.slice(0, 1)))) {
      const others = new Set([...done].filter((span) => sites.get(span)?.options[0] !== name));
      for (const choice of this.#choicesOf(name)) {
        const assumption = { name, value: choice.value, isDefault: options.isDefault(name, choice) };
        this.#explore(new Map(choices).set(name, choice), [...assumptions, assumption], others);
      }
    }
  }

  /** A pass with one value may bring another to light. */
  *#choicesOf(name: string): Generator<Choice> {
    const tried: Choice[] = [];
    const isNew = ({ kind, value }: Choice): boolean =>
      !tried.some((it) => it.kind === kind && (kind !== "text" || it.value === value));
    for (let next; (next = this.#context.options.choicesOf(name).find(isNew));) {
      if (tried.push(next) > 1 && this.#passes >= cmakeLimits.passes) return void this.unexplored.add(name);
      yield next;
    }
  }

  #pass(state: State, settled: ReadonlySet<Span>): Map<Span, Site> {
    this.#passes++;
    try {
      const isWhole = new Interpreter(state, { ignoresErrors: this.#ignoresErrors }).runProject(this.#project);
      for (const doubt of state.findings.doubts) this.doubts.push(doubt);
      for (const doubt of state.findings.unfollowed) this.unfollowed.push(doubt);
      if (isWhole) return this.#sitesOf(state, settled);
      this.#stoppedAt ??= state.findings.stoppedAt;
      return new Map();
    } catch (failure) {
      // A `RangeError` is the engine's own limit on the stack or on a string.
      if (!(failure instanceof LimitReached || failure instanceof RangeError)) throw failure;
      const problem = failure instanceof LimitReached ? failure.message : "it is too deeply nested";
      this.doubts.push({ problem, span: state.span });
      throw failure instanceof LimitReached ? failure : new LimitReached("the depth", cmakeLimits.depth);
    }
  }

  #sitesOf(state: State, settled: ReadonlySet<Span>): Map<Span, Site> {
    const sites = new Map<Span, Site>();
    const calls = state.findings.images.filter(({ span }) => !settled.has(span));
    const shared = calls.length === 0 ? "" : descriptionDoubts(state) + madePolicyDoubts(state);
    const isOpen = (name: string): boolean =>
      !state.choices.has(name) && this.#context.options.choicesOf(name).length > 0;
    for (const call of calls) {
      const site = sites.get(call.span) ?? { calls: [], options: [] };
      sites.set(call.span, site);
      const templates = new Templates(state, call);
      site.calls.push({ call, templates });
      const doubts = [
        call.guard,
        call.target,
        call.others,
        ...call.includeFolders.map((it) => pathDoubts(state, call.folder, it)),
        templates.doubts,
        evaluateExpressions(state, call.ginger),
        shared,
      ];
      site.options.push(...state.unknowns.optionsOf(doubts.join(""), { guards: true }).filter(isOpen));
    }
    return sites;
  }

  #add(state: State, call: ImageCall, templates: Templates, assumptions: readonly Assumption[]): void {
    this.images.push(imageOf(state, call, templates, this.#project, assumptions));
    const lost = [
      ...(call.init !== undefined && templates.init === undefined ? ["init description"] : []),
      ...(templates.policies.includes(undefined) ? ["policy"] : []),
    ];
    for (const what of lost) {
      this.doubts.push({ problem: `this image's ${what} is not a known file of the project`, span: call.span });
    }
  }
}
