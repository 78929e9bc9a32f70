import { posix } from "node:path";
import { hasUnsetVariable, showUnsetVariables } from "../../diagnostics/stand-in.js";
import type { Init, Task } from "../../init/model.js";
import type { Policy, Section } from "../../policy/ir.js";
import { groupBy } from "../../source/group-by.js";
import { isSdkName } from "../../spec/opaque.js";

/** A program that the new init description starts as another class. */
export interface Recasting {
  readonly program: string;
  readonly oldClass: string;
  readonly newClass: string;
}

/** A program is known by its path, or failing that by its task's name. */
function predecessorOf(old: Init): (task: Task) => Task | undefined {
  const byPath = groupBy(old.tasks, ({ path }) => posix.normalize(path));
  const byName = new Map(old.tasks.map((task) => [task.name, task]));
  return ({ name, path, className }) => {
    const same = byPath.get(posix.normalize(path)) ?? [];
    const alike = same.filter((it) => it.className === className);
    return (
      alike.find((it) => it.name === name) ??
      alike[0] ??
      same.find((it) => it.name === name) ??
      same[0] ??
      byName.get(name)
    );
  };
}

export function recastings(old: Init, now: Init): Recasting[] {
  const predecessor = predecessorOf(old);
  const all = now.tasks.flatMap((task) => {
    const oldClass = predecessor(task)?.className ?? task.className;
    return oldClass === task.className ? [] : { program: task.path, oldClass, newClass: task.className };
  });
  return [...new Map(all.map((it) => [JSON.stringify(it), it])).values()];
}

/** Why the rules in sight may not be all that the program's new class has, if they may not. */
export function doubtOfRecasting({ program, oldClass, newClass }: Recasting, now: Policy): string | undefined {
  if (!hasUnsetVariable(newClass) && !(now.mayLackRules && isSdkName(newClass))) return undefined;
  const change = `the program ${program} ran as ${oldClass}, and now runs as ${newClass}`;
  return showUnsetVariables(`${change}, whose rules are not known`);
}

/** The tasks and channels that only the new init description has, in words. They give no right that the policy does not. */
export function additions(old: Init, now: Init): string[] {
  const predecessor = predecessorOf(old);
  const formerly = new Map(now.tasks.map((task) => [task.name, predecessor(task)]));
  return now.tasks.flatMap(({ name, className, connections }) => {
    const before = formerly.get(name);
    const known = new Set(before?.connections.map(({ id, target }) => `${id}\0${target}`));
    const added = connections.filter(({ id, target }) => !known.has(`${id}\0${formerly.get(target)?.name ?? target}`));
    return [
      ...(before === undefined ? [`task \`${name}\` of the class \`${className}\``] : []),
      ...added.map(({ id, target }) => `channel \`${id}\` from \`${name}\` to \`${target}\``),
    ];
  });
}

/** The old policy, had the program's new class been given the rules and the description of its old one. */
export function recast(policy: Policy, { oldClass, newClass }: Recasting): Policy {
  const onSide =
    (side: "src" | "dst") =>
    (section: Section): Section[] => {
      if (section.selectors[side] === newClass) return [];
      const copy = { ...section, selectors: { ...section.selectors, [side]: newClass } };
      return section.selectors[side] === oldClass ? [section, copy] : [section];
    };
  const classes = new Map(policy.classes);
  const model = classes.get(oldClass);
  if (model === undefined) classes.delete(newClass);
  else classes.set(newClass, { ...model, name: newClass });
  const servers = policy.sdk.servers.flatMap((row) => {
    const [server, ...served] = row;
    return server === newClass ? [] : server === oldClass ? [row, [newClass, ...served] as const] : [row];
  });
  const sections = policy.sections.flatMap(onSide("src")).flatMap(onSide("dst"));
  return { ...policy, classes, sections, sdk: { ...policy.sdk, servers } };
}
