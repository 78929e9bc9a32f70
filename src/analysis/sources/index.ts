import type { Span } from "../../diagnostics/span.js";
import { closest } from "../../diagnostics/suggest.js";
import type { Init, Task } from "../../init/model.js";
import type { Image, Program } from "../../solution/cmake/facts.js";
import type { Project } from "../../solution/project.js";
import type { Solution } from "../../solution/solution.js";
import { CSources, isSource, type Unit } from "./c-sources.js";
import { type Call, callsIn, makesChannels } from "./calls.js";
import { Judge } from "./verdicts.js";

interface Fault {
  readonly call: Call;
  readonly task: Task;
  readonly known: readonly string[];
}

/**
 * Warns where a task's C or C++ source names a channel or an endpoint that it cannot have. A call counts only if it is
 * wrong for every task that is built from its file, in every solution.
 */
export function checkSources(project: Project, solutions: readonly Solution[]): void {
  const reader = new ProgramReader(project);
  /** By place. Undefined once the call has been right, or may have been. */
  const faults = new Map<string, Fault | undefined>();
  const keyOf = ({ file, start }: Span): string => `${file.locate(0, 0).path}\0${start}`;
  const judged = new Set<Image>();
  for (const solution of solutions) {
    const { plan } = solution;
    const init = plan.images.length > 0 ? solution.init : undefined;
    if (init === undefined) continue;
    const judge = new Judge(solution, init);
    for (const image of plan.images) {
      judged.add(image);
      const programs = image.programs.flatMap((program) => {
        const tasks = tasksOf(program, image, init);
        return tasks.length === 0 ? [] : { tasks, ...reader.read(program, image) };
      });
      const isDynamic = programs.some((it) => it.makesChannels);
      for (const { tasks, calls } of programs) {
        for (const [call, task] of calls.flatMap((it) => tasks.map((one) => [it, one] as const))) {
          const known = isDynamic ? undefined : judge.alternativesTo(call, task);
          const key = keyOf(call.span);
          if (known === undefined || !faults.has(key)) faults.set(key, known && { call, task, known });
        }
      }
    }
  }
  if (![...faults.values()].some(Boolean)) return;
  // A solution that was not asked for, or is faulty, may be the one that a call is meant for.
  for (const image of project.meaning.images.filter((it) => it.kind === "image" && !judged.has(it))) {
    for (const program of image.programs)
      for (const { span } of reader.read(program, image).calls) faults.delete(keyOf(span));
  }
  for (const fault of faults.values()) if (fault !== undefined) report(project, fault);
}

function report({ reporter }: Project, { call: { kind, span, name = "" }, task, known }: Fault): void {
  const args = { task: task.name, name, known, suggestion: closest(name, known) };
  if (kind === "endpoint") reporter.report("source-endpoint", span, args);
  else reporter.report("source-channel", span, { ...args, isServer: kind === "register" });
}

/** A task runs the executable that its `path` names; failing that, the one that is built for its class. */
function tasksOf(program: Program, { programs }: Image, { tasks }: Init): Task[] {
  return tasks.filter(({ path, className, isImplied }) => {
    if (isImplied) return false;
    const named = programs.find(({ target }) => target === path);
    return named === undefined ? program.className === className : named === program;
  });
}

interface Reading {
  readonly calls: readonly Call[];
  readonly makesChannels: boolean;
}

/** Reads each translation unit once, however many programs and solutions have it. */
class ProgramReader {
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
  }

  read(program: Program, { root }: Image): Reading {
    const { cache, settings, reporter } = this.#project.base.workspace;
    const { sources, units } = cache.once(`sources ${root}`, settings.host, reporter, (host) => {
      return { sources: new CSources(host, root), units: new Map<string, Reading>() };
    });
    const { includeFolders } = program;
    const readings = program.sources.filter(isSource).map((path) => {
      const key = [path, ...includeFolders].join("\0");
      const reading = units.get(key) ?? readingOf(sources.unitOf(path, includeFolders));
      units.set(key, reading);
      return reading;
    });
    return { calls: readings.flatMap(({ calls }) => calls), makesChannels: readings.some((it) => it.makesChannels) };
  }
}

function readingOf(unit: Unit | undefined): Reading {
  return { calls: unit === undefined ? [] : callsIn(unit), makesChannels: unit !== undefined && makesChannels(unit) };
}
