import { ResultCode } from "../runtime/ipc/errors.js";
import { fingerprintOf, type PublishedEndpoint, Rights } from "../runtime/task/protocol.js";
import { retryHeldCalls } from "./calls.js";
import { coreMethods, type KernelCall, parseKernelCall } from "./core-methods.js";
import { DynamicChannels, endpointOf } from "./dynamic-channels.js";
import { derive, hasRights, notHeld, refusalToHold, type Resources } from "./handles.js";
import type { LifeCycle } from "./life-cycle.js";
import { exchange, type Monitor } from "./monitor.js";
import { Refusal } from "./refusal.js";
import type { Actor, HeldHandle, Route, Task } from "./task.js";

const malformed = new Refusal(ResultCode.invalidMessage, "wrong arguments for a call to the kernel");

/** Why a call cannot be carried out, or else its effect, which cannot fail and gives the result. */
type Plan = Refusal | (() => unknown);

/** The endpoints of `kl.core.Core`. A call has no effect unless both its request and its response are granted. */
export class Core {
  readonly #self: Actor;
  readonly #monitor: Monitor;
  readonly #resources: Resources;
  readonly #tasks: ReadonlyMap<string, Task>;
  readonly #lifeCycle: LifeCycle;
  readonly #channels: DynamicChannels;

  constructor(
    self: Actor,
    monitor: Monitor,
    resources: Resources,
    tasks: ReadonlyMap<string, Task>,
    lifeCycle: LifeCycle,
  ) {
    this.#self = self;
    this.#monitor = monitor;
    this.#resources = resources;
    this.#tasks = tasks;
    this.#lifeCycle = lifeCycle;
    this.#channels = new DynamicChannels(self, monitor, tasks);
  }

  call(task: Task, id: number, payload: Uint8Array): void {
    const call = parseKernelCall(payload);
    if (call === undefined)
      return task.refuse(id, this.#monitor.refuse({ kind: "request", src: task, dst: this.#self }, malformed));
    if (call[0] === "connect") return this.#channels.connect(task, id, call[1], call[2]);
    if (call[0] === "start") return this.#lifeCycle.startFor(task, id, call[1]);
    if (call[0] === "stop") return this.#lifeCycle.stopFor(task, id, call[1]);
    if (call[0] === "wait") return this.#lifeCycle.waitFor(task, id, call[1]);
    const plan = this.#plan(task, call);
    const events = exchange(task, this.#self, coreMethods[call[0]]);
    const result = this.#monitor.decide(events, () => (plan instanceof Refusal ? plan : undefined)) ?? plan;
    if (result instanceof Refusal) task.refuse(id, result);
    else task.answerWith(id, result());
  }

  #plan(task: Task, call: Exclude<KernelCall, ["connect" | "start" | "stop" | "wait", ...unknown[]]>): Plan {
    const withHandle = (number: number, plan: (handle: HeldHandle) => Plan): Plan => {
      const handle = task.useHandle(number);
      return handle === undefined ? notHeld : plan(handle);
    };
    switch (call[0]) {
      case "ready":
        return () => task.reach("ready");
      case "create":
        return this.#create(task, call[1]);
      case "createCallable": {
        const found = endpointOf(this.#monitor, task, call[1]);
        if (found instanceof Refusal) return found;
        const actual = `the handle leads to \`${found.name} : ${found.interface}\` of \`${task.spec.className}\``;
        const expects = {
          fingerprint: fingerprintOf(found.interface),
          otherwise: new Refusal(ResultCode.noSuchMethod, actual),
        };
        return this.#create(task, call[2], {
          server: task,
          riid: found.riid,
          expects,
          served: -1,
          subject: task.subject,
        });
      }
      case "copy":
        return withHandle(call[1], (handle) => this.#copy(handle, call[2], call[3]));
      case "close": {
        // A handle that was revoked can still be closed.
        const handle = task.handles.get(call[1]);
        return call[1] > 0 && call[1] <= task.lastHandle ? () => handle && this.#resources.close(handle) : notHeld;
      }
      case "revoke":
        return withHandle(call[1], (handle) => () => {
          return this.#resources.revoke(handle).flatMap(({ holder, number }) => (holder === task ? number : []));
        });
      case "watch":
        return withHandle(call[1], (handle) => () => void (handle.isWatched = true));
      case "sid":
        return withHandle(call[1], (handle) => () => handle.resource.sid);
      case "publish": {
        const found = endpointOf(this.#monitor, task, call[1]);
        if (found instanceof Refusal) return found;
        return () => {
          task.published.add(found.name);
          retryHeldCalls(task);
        };
      }
      case "withdraw":
        return () => void task.published.delete(call[1]);
      case "find":
        return () => this.#find(call[1]);
      case "disconnect":
        return task.channels.has(call[1]) ? () => task.removeChannel(call[1]) : notHeld;
    }
  }

  #create(task: Task, rights: number, route?: Route): Plan {
    return this.#resources.refusalToCreate(task) ?? (() => this.#resources.create(task, rights, route).number);
  }

  #copy(handle: HeldHandle, rights: number, hasOwnContext: boolean): Plan {
    if (!hasRights(handle, rights)) return new Refusal(ResultCode.denied, "a handle cannot gain rights");
    if (!hasRights(handle, Rights.copy)) return new Refusal(ResultCode.denied, "a handle lacks the right to be copied");
    const { holder } = handle;
    return refusalToHold(holder, 1, handle) ?? (() => derive(handle, holder, rights, hasOwnContext).number);
  }

  #find(interfaceName: string): PublishedEndpoint[] {
    return [...this.#tasks.values()].flatMap(({ name, spec, published }) =>
      (published.size === 0 ? [] : this.#monitor.module.endpoints(spec.className))
        .filter((endpoint) => endpoint.interface === interfaceName && published.has(endpoint.name))
        .map((endpoint) => ({ server: name, endpoint: endpoint.name })),
    );
  }
}
