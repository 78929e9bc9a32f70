import { ResultCode } from "../runtime/ipc/errors.js";
import type { EventNames } from "../runtime/security/event.js";
import type { EndpointInfo } from "../runtime/security/module.js";
import { decodeJson, type PublishedEndpoint, Rights } from "../runtime/task/protocol.js";
import { ask, holdCall, refusalToOpen, retryHeldCalls } from "./calls.js";
import { coreMethods, type KernelCall, parseKernelCall } from "./core-methods.js";
import { derive, hasRights, notHeld, refusalToHold, type Resources } from "./handles.js";
import { limits } from "./limits.js";
import type { Monitor } from "./monitor.js";
import { Refusal } from "./refusal.js";
import type { Actor, Task } from "./task.js";

const malformed = new Refusal(ResultCode.invalidMessage, "wrong arguments for a call to the kernel");

/** The endpoints of `kl.core.Core`. A call has no effect unless both its request and its response are granted. */
export class Core {
  readonly #self: Actor;
  readonly #monitor: Monitor;
  readonly #resources: Resources;
  readonly #tasks: ReadonlyMap<string, Task>;

  constructor(self: Actor, monitor: Monitor, resources: Resources, tasks: ReadonlyMap<string, Task>) {
    this.#self = self;
    this.#monitor = monitor;
    this.#resources = resources;
    this.#tasks = tasks;
  }

  call(task: Task, id: number, payload: Uint8Array): void {
    const call = parseKernelCall(payload);
    if (call === undefined) return task.refuse(id, malformed);
    const denial = this.#monitor.decide("request", task, this.#self, coreMethods[call[0]]);
    if (denial !== undefined) task.refuse(id, denial);
    else if (call[0] === "connect") this.#connect(task, id, call[1], call[2]);
    else this.#respond(task, id, coreMethods[call[0]], () => this.#perform(task, call));
  }

  #respond(task: Task, id: number, method: EventNames, perform: () => unknown): void {
    const result = this.#monitor.decide("response", this.#self, task, method) ?? perform();
    if (result instanceof Refusal) task.refuse(id, result);
    else task.answerWith(id, result);
  }

  #perform(task: Task, call: Exclude<KernelCall, ["connect", ...unknown[]]>): unknown {
    switch (call[0]) {
      case "ready":
        task.reach("ready");
        return null;
      case "create":
        return this.#resources.create(task, call[1]);
      case "createCallable": {
        const found = this.#endpoint(task, call[1]);
        if (found instanceof Refusal) return found;
        return this.#resources.create(task, call[2], { server: task, riid: found.riid, served: -1 });
      }
      case "copy":
        return this.#copy(task, call[1], call[2]);
      case "close": {
        // A handle that was revoked can still be closed.
        const handle = task.handles.get(call[1]);
        if (handle !== undefined) this.#resources.close(handle);
        return call[1] > 0 && call[1] <= task.lastHandle ? null : notHeld;
      }
      case "revoke": {
        const handle = task.handles.get(call[1]);
        if (handle === undefined) return notHeld;
        return this.#resources.revoke(handle).flatMap(({ holder, number }) => (holder === task ? number : []));
      }
      case "sid":
        return task.handles.get(call[1])?.resource.sid ?? notHeld;
      case "publish": {
        const found = this.#endpoint(task, call[1]);
        if (found instanceof Refusal) return found;
        task.published.add(found.name);
        retryHeldCalls(task);
        return null;
      }
      case "withdraw":
        return void task.published.delete(call[1]);
      case "find":
        return this.#find(call[1]);
      case "disconnect":
        return task.channels.delete(call[1]) ? null : notHeld;
    }
  }

  #endpoint({ spec: { className } }: Task, name: string): EndpointInfo | Refusal {
    const found = this.#monitor.module.endpoints(className).find((endpoint) => endpoint.name === name);
    return found ?? new Refusal(ResultCode.noSuchMethod, `\`${className}\` has no endpoint \`${name}\``);
  }

  #copy(task: Task, number: number, rights: number): number | Refusal {
    const handle = task.handles.get(number);
    if (handle === undefined) return notHeld;
    if (hasRights(handle, rights | Rights.copy))
      return refusalToHold(task, 1, handle) ?? derive(handle, task, rights).number;
    const reason = hasRights(handle, rights) ? "a handle lacks the right to be copied" : "a handle cannot gain rights";
    return this.#monitor.denyByName("request", task, this.#self, coreMethods.copy, reason);
  }

  #find(interfaceName: string): PublishedEndpoint[] {
    return [...this.#tasks.values()].flatMap(({ name, spec, published }) =>
      (published.size === 0 ? [] : this.#monitor.module.endpoints(spec.className))
        .filter((endpoint) => endpoint.interface === interfaceName && published.has(endpoint.name))
        .map((endpoint) => ({ server: name, endpoint: endpoint.name })),
    );
  }

  #connect(client: Task, id: number, serverName: string, endpoint: string): void {
    const finish = (perform: () => unknown): void => this.#respond(client, id, coreMethods.connect, perform);
    const server = this.#tasks.get(serverName);
    if (server === undefined)
      return finish(() => new Refusal(ResultCode.notConnected, `there is no task \`${serverName}\``));
    const found = refusalToOpen(client, server, 0) ?? this.#endpoint(server, endpoint);
    if (found instanceof Refusal) return finish(() => found);
    if (!server.published.has(endpoint))
      return holdCall(client, id, server, 0, () => this.#connect(client, id, serverName, endpoint));

    ask(client, id, server, { topic: "accept", client: client.identity, endpoint }, (answer) => {
      const refusal = answer instanceof Refusal ? answer : this.#verdict(server, decodeJson(answer) === true);
      finish(() => {
        if (refusal !== undefined) return refusal;
        if (client.channels.size >= limits.channels) return new Refusal(ResultCode.noMemory, "too many channels");
        return { number: client.addChannel({ server, riid: found.riid, served: -1 }), riid: found.riid };
      });
    });
  }

  /** The server's answer is its own call to the kernel. One that is denied counts as a refusal. */
  #verdict(server: Task, accepts: boolean): Refusal | undefined {
    const method = accepts ? coreMethods.accept : coreMethods.refuse;
    const denial =
      this.#monitor.decide("request", server, this.#self, method) ??
      this.#monitor.decide("response", this.#self, server, method);
    if (accepts && denial === undefined) return undefined;
    return new Refusal(ResultCode.notConnected, `\`${server.name}\` refused the channel`);
  }
}
