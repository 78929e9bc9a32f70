import type { Span } from "../diagnostics/span.js";
import { unknown } from "../diagnostics/suggest.js";
import { kernelClass } from "../runtime/security/event.js";
import type { SourceFile } from "../source/source-file.js";
import { isBundled } from "../source/sources.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import { lastPart } from "../spec/model.js";
import { withoutDuplicates } from "../spec/naming.js";
import { isSdkName } from "../spec/opaque.js";
import type { Specs } from "../spec/specs.js";
import { matchesSchema, maxFaults } from "../syntax/yaml-schema.js";
import { parseYaml } from "../syntax/yaml.js";
import { ChannelConstants } from "./channel-constant.js";
import { connectionsOf, includesOf } from "./connections.js";
import type { Init, InitFile, Locator, PairedPolicy, Task, TaskEntry } from "./model.js";
import { startOrder } from "./order.js";
import { validate } from "./schema.generated.js";
import { argumentsOf, checkQuotes, environmentOf, isPlainName, waitOf } from "./values.js";

/** Undefined when the file could not be read as an init description at all. */
export function checkInit(specs: Specs, path: string, paired: PairedPolicy | undefined): Init | undefined {
  const { sources, reporter } = specs.workspace;
  const file = sources.load(path);
  const document = file && parseYaml(file, reporter);
  if (file === undefined || document === undefined || !matchesSchema(document, validate, reporter, "warning"))
    return undefined;
  const { entities, mount_romfs: mounts } = document.value as unknown as InitFile;
  const constants = new ChannelConstants(specs.workspace, path, (entities ?? []).flatMap(includesOf));
  const checker = new InitChecker(specs, path, paired, file, constants);
  const entries = (entities ?? []).map((entry, index) => {
    const at: Locator = (...steps) => document.spanAt(["entities", index, ...steps]);
    return {
      entry,
      at,
      name: { text: entry.task ?? entry.name, span: at(typeof entry.task === "string" ? "task" : "name") },
    };
  });
  const tasks = checker.check(withoutDuplicates("task", entries, reporter));
  return {
    path,
    inputs: [...checker.inputs, ...constants.paths],
    tasks,
    mounts: new Map(Object.entries(mounts ?? {})),
  };
}

interface Placed {
  readonly entry: TaskEntry;
  readonly at: Locator;
}

class InitChecker {
  readonly inputs: Set<string>;
  readonly #specs: Specs;
  readonly #path: string;
  readonly #paired: PairedPolicy | undefined;
  /** The file has the macro that would list the SDK's tasks. */
  readonly #isOpen: boolean;
  readonly #tasks = new Map<string, Task>();
  /** The first task of each process class and path: people take these for the task's name. */
  readonly #confusions = new Map<string, { suggestion: string; confusedWith: "process class" | "path" }>();
  readonly #constants: ChannelConstants;
  /** An unset variable is part of a task's name or has a line to itself, so it may give any task. */
  #hasUnknownName: boolean;
  readonly #earlierErrors: number;

  constructor(
    specs: Specs,
    path: string,
    paired: PairedPolicy | undefined,
    file: SourceFile,
    constants: ChannelConstants,
  ) {
    this.inputs = new Set([path]);
    this.#specs = specs;
    this.#path = path;
    this.#paired = paired;
    this.#isOpen = file.hasSdkMacro;
    this.#constants = constants;
    this.#earlierErrors = specs.workspace.reporter.errorReports;
    this.#hasUnknownName = file.mayLackLines;
  }

  /** The tasks in the order in which they start. */
  check(entries: readonly Placed[]): Task[] {
    const listed = entries.map((placed) => ({ ...placed, task: this.#task(placed) }));
    for (const { task } of listed) this.#tasks.set(task.name, task);
    const lastFirst = [...this.#tasks.values()].reverse();
    for (const { name, path } of lastFirst) this.#confusions.set(path, { suggestion: name, confusedWith: "path" });
    for (const { name, className } of lastFirst)
      this.#confusions.set(className, { suggestion: name, confusedWith: "process class" });
    this.#hasUnknownName ||= lastFirst.some(({ name }) => hasUnsetVariable(name));
    const servers = new Map<Task, Task[]>();
    const earlier = new Map<Task, Task[]>();
    const link = (edges: Map<Task, Task[]>, from: Task | undefined, to: Task | undefined): void => {
      if (from && to && edges.get(from)?.push(to) === undefined) edges.set(from, [to]);
    };
    for (const { task, entry, at } of listed) {
      for (const { target, span } of task.connections) link(servers, task, this.#find(target, span));
      entry.after?.forEach((name, index) => link(earlier, task, this.#find(name, at("after", index))));
      entry.before?.forEach((name, index) => link(earlier, this.#find(name, at("before", index)), task));
    }
    const onCycle = (cycle: Task[]): void => {
      const span = cycle[0]?.span;
      if (span)
        this.#specs.workspace.reporter.report("start-order-cycle", span, { cycle: cycle.map(({ name }) => name) });
    };
    return startOrder(
      [...this.#tasks.values()],
      (task) => earlier.get(task) ?? [],
      (task) => servers.get(task) ?? [],
      onCycle,
    );
  }

  /** Further errors would not be shown, so no name is looked up any more. */
  get #hasGivenUp(): boolean {
    return this.#specs.workspace.reporter.errorReports - this.#earlierErrors > maxFaults;
  }

  #task({ entry, at }: Placed): Task {
    const { reporter } = this.#specs.workspace;
    const className = entry.name;
    const [name, path] = [entry.task ?? className, entry.path ?? lastPart(className)];
    if (path === entry.path) checkQuotes(path, at("path"), reporter);
    if (name === entry.task) checkQuotes(name, at("task"), reporter);
    return {
      name,
      className,
      path,
      args: argumentsOf(entry, at, reporter),
      env: environmentOf(entry, at, reporter),
      fromSdk: this.#checkClass(className, at("name")),
      connections: connectionsOf(entry, at, this.#constants, reporter),
      waitFor: waitOf(entry, at, reporter),
      isImplied: false,
      span: at("name"),
    };
  }

  /** Says whether the class is one whose program the SDK would provide. */
  #checkClass(name: string, span: Span): boolean {
    const { workspace, opaque } = this.#specs;
    const { reporter } = workspace;
    if (this.#hasGivenUp || !isPlainName(name, span, reporter)) return false;
    if (!/^[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*$/.test(name)) {
      reporter.report("yaml-schema", span, {
        problem: `\`name\` is a process class, such as \`app.Server\`; \`${name}\` may belong in \`task\` or \`path\``,
      });
      return false;
    }
    if (name === kernelClass) {
      reporter.report("yaml-schema", span, { problem: `\`${name}\` is the kernel, which no task can be` });
      return false;
    }
    const declared = this.#paired?.policy.classes.get(name);
    const found = declared ? undefined : this.#specs.link("edl", { text: name, span }, this.#path);
    if (typeof found === "object" && !isBundled(found.path)) this.inputs.add(found.path);
    const isProvided = isSdkName(name) || opaque.isExternal(name);
    if (
      found !== undefined &&
      this.#paired?.isSound &&
      this.#paired.context.text.unsetVariables.length === 0 &&
      !hasUnsetVariable(name) &&
      !(isProvided && this.#paired.policy.isOpen)
    ) {
      reporter.report("class-not-in-policy", span, { name, policy: this.#paired.policy.path });
    }
    const hasSdkComponent = declared?.surface.opaqueParts.some((part) => isSdkName(part.name)) === true;
    return isProvided || hasSdkComponent;
  }

  #find(name: string, span: Span): Task | undefined {
    const known = this.#tasks.get(name);
    if (known !== undefined || this.#hasGivenUp || hasUnsetVariable(name)) return known;
    const { opaque, workspace } = this.#specs;
    const confused = this.#confusions.get(name);
    const wanted = { kind: "edl", name, from: this.#path, span } as const;
    const isProvided = (): boolean =>
      (isSdkName(name) && workspace.finder.find(wanted) !== undefined) || opaque.take(wanted);
    if (confused === undefined && this.#isOpen && isProvided()) {
      const implied = {
        name,
        className: name,
        path: lastPart(name),
        args: [],
        env: {},
        fromSdk: true,
        connections: [],
        waitFor: undefined,
        isImplied: true,
        span,
      };
      this.#tasks.set(name, implied);
      return implied;
    }
    if (this.#hasUnknownName) return undefined;
    if (confused !== undefined) {
      workspace.reporter.report("unknown-task", span, { name, ...confused });
    } else if (isPlainName(name, span, workspace.reporter)) {
      workspace.reporter.report("unknown-task", span, {
        ...unknown(name, this.#tasks.keys()),
        confusedWith: undefined,
      });
    }
    return undefined;
  }
}
