import type { Init, Task } from "../../init/model.js";
import type { Solution } from "../../solution/solution.js";
import type { Container } from "../../spec/model.js";
import { isSdkName } from "../../spec/opaque.js";
import { surfaceOf } from "../../spec/endpoints.js";
import type { Call } from "./calls.js";

/** Judges the names that the tasks of one solution ask for. */
export class Judge {
  readonly #solution: Solution;
  readonly #init: Init;
  /** The SDK may add channels and tasks through a macro. */
  readonly #isOpen: boolean;
  /** No variable without a value may hide a part of the init description. */
  readonly #isWhole: boolean;

  constructor(solution: Solution, init: Init) {
    this.#solution = solution;
    this.#init = init;
    const { file } = solution.session.workspace.sources.prepare(init.path);
    const { emptyMacros, unsetVariables = [], damaged } = file?.traits ?? {};
    this.#isOpen = (emptyMacros?.size ?? 0) > 0 || solution.plan.images.some((it) => it.extraChannels.length > 0);
    const lineOf = ({ file: it, start, end }: (typeof unsetVariables)[number]["span"]): string =>
      it.locate(start, end).sourceLine;
    // One that is part of a scalar hides nothing else.
    this.#isWhole =
      damaged !== true && unsetVariables.every(({ span }) => /^\s*(?:-\s+)?(?!connections)\w+:\s/.test(lineOf(span)));
  }

  /** The names that the task could ask for instead. Undefined when the call is right, or may be. */
  alternativesTo({ kind, name, channel }: Call, task: Task): string[] | undefined {
    if (name === undefined || !this.#isWhole) return undefined;
    const names = kind === "endpoint" ? this.#endpoints(task, name, channel) : this.#channels(task, name, kind);
    return names?.includes(name) === false ? [...new Set(names)] : undefined;
  }

  #channels(task: Task, name: string, kind: "connect" | "register"): string[] | undefined {
    const { tasks } = this.#init;
    const isListed = (target: string): boolean => tasks.some((it) => it.name === target);
    const connections =
      kind === "connect"
        ? task.connections
        : tasks.flatMap((it) => it.connections).filter(({ target }) => target === task.name || !isListed(target));
    if (connections.some(({ isIdKnown }) => !isIdKnown)) return undefined;
    if (this.#isOpen) {
      // The SDK names the channels that it adds after a class, or as `EXTRA_CONNECTIONS` says.
      const isExtra = this.#solution.plan.images.some((it) => it.extraChannels.some((id) => (id ?? name) === name));
      if (isExtra || isSdkName(name) || tasks.some(({ className }) => className === name)) return undefined;
      if (kind === "register" && task.fromSdk) return undefined;
    }
    return connections.map(({ id }) => id);
  }

  #endpoints(task: Task, name: string, channel: string | undefined): string[] | undefined {
    const classOf = (target: string): Container | undefined => this.#described(target);
    const known = task.connections.find(({ id }) => id === channel);
    const servers = task.connections.map(({ target }) => classOf(target));
    const isInSight =
      known === undefined ? !this.#isOpen && !servers.includes(undefined) : classOf(known.target) !== undefined;
    // A task with no channel at all has been told so where it connects.
    if (!isInSight || servers.length === 0) return undefined;
    const described = servers.filter((it) => it !== undefined);
    if (described.some((it) => hasOtherSpelling(it, name))) return undefined;
    return described.flatMap((it) => surfaceOf(it).endpoints.map((endpoint) => endpoint.name));
  }

  /** The class of a task, if all its endpoints are known. */
  #described(taskName: string): Container | undefined {
    const { session } = this.#solution;
    const task = this.#init.tasks.find(({ name }) => name === taskName);
    // A faulty description may have lost some of its endpoints.
    if (task === undefined || task.fromSdk || !session.isSound) return undefined;
    const { finder } = session.workspace;
    const path = finder.find({ kind: "edl", name: task.className, from: this.#init.path, span: task.span });
    const found = path === undefined ? undefined : session.specs.load("edl", path);
    const isClass = found !== undefined && found.kind === "class" && !found.opaque;
    return isClass && surfaceOf(found).opaqueParts.length === 0 ? found : undefined;
  }
}

/** The Service Locator also takes a name that starts with the class or the component that has the endpoint. */
function hasOtherSpelling(server: Container, name: string): boolean {
  const containers = new Set([server]);
  for (const { instances } of containers) for (const { component } of instances) containers.add(component);
  return [...containers].some(
    (it) => name.startsWith(`${it.name}.`) && surfaceOf(it).endpoints.some((one) => name === `${it.name}.${one.name}`),
  );
}
