export type Edges<T> = (node: T) => readonly T[];

/** Depth first, each node after those that it points to. `onCycle` gets the first cycle met from each root. */
function postOrder<T>(roots: Iterable<T>, edgesOf: Edges<T>, seen = new Set<T>(), onCycle?: (cycle: T[]) => void): T[] {
  const order: T[] = [];
  const open = new Set<T>();
  const stack: { node: T; rest: T[] }[] = [];
  let report = onCycle;
  const enter = (node: T): void => {
    if (open.has(node)) {
      report?.([...stack.slice(stack.findIndex((it) => it.node === node)).map((it) => it.node), node]);
      report = undefined;
    }
    if (seen.has(node)) return;
    seen.add(node);
    open.add(node);
    stack.push({ node, rest: edgesOf(node).toReversed() });
  };
  for (const root of roots) {
    report = onCycle;
    enter(root);
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const next = top.rest.pop();
      if (next !== undefined) {
        enter(next);
      } else {
        stack.pop();
        open.delete(top.node);
        order.push(top.node);
      }
    }
  }
  return order;
}

/**
 * Orders tasks so that each comes after those that it must, and after its servers unless they depend on it in turn.
 * Tasks that depend on each other form a group, and only inside one can a client precede its server.
 */
export function startOrder<T>(
  tasks: readonly T[],
  must: Edges<T>,
  servers: Edges<T>,
  onCycle: (cycle: T[]) => void,
): T[] {
  const prefers: Edges<T> = (task) => [...must(task), ...servers(task)];
  const finished = postOrder(tasks, prefers);
  const rank = new Map(finished.map((task, index) => [task, index]));
  const dependents = new Map(tasks.map((task) => [task, new Array<T>()]));
  for (const task of tasks) for (const earlier of prefers(task)) dependents.get(earlier)?.push(task);

  const grouped = new Set<T>();
  const groups = finished.toReversed().map((task) => postOrder([task], (it) => dependents.get(it) ?? [], grouped));
  const preferred = groups.reverse().flatMap((group) => group.sort((a, b) => (rank.get(a) ?? 0) - (rank.get(b) ?? 0)));
  return postOrder(preferred, must, new Set(), onCycle);
}
