import { ResultCode } from "../runtime/ipc/errors.js";
import type { EndpointInfo } from "../runtime/security/module.js";
import { decodeJson } from "../runtime/task/protocol.js";
import { ask, Call, holdCall, refusalToOpen } from "./calls.js";
import { coreMethods } from "./core-methods.js";
import { limits } from "./limits.js";
import { Denied, exchange, type Monitor, notYet } from "./monitor.js";
import { Refusal } from "./refusal.js";
import type { Actor, Task } from "./task.js";

const tooMany = new Refusal(ResultCode.noMemory, "too many channels");

export function endpointOf(monitor: Monitor, { spec: { className } }: Task, name: string): EndpointInfo | Refusal {
  const found = monitor.module.endpoints(className).find((endpoint) => endpoint.name === name);
  return found ?? new Refusal(ResultCode.noSuchMethod, `\`${className}\` has no endpoint \`${name}\``);
}

/** Makes channels at run time. A client's request takes place when its server is asked, and not before. */
export class DynamicChannels {
  readonly #self: Actor;
  readonly #monitor: Monitor;
  readonly #tasks: ReadonlyMap<string, Task>;

  constructor(self: Actor, monitor: Monitor, tasks: ReadonlyMap<string, Task>) {
    this.#self = self;
    this.#monitor = monitor;
    this.#tasks = tasks;
  }

  connect(client: Task, id: number, serverName: string, endpoint: string): void {
    const [request, response] = exchange(client, this.#self, coreMethods.connect);
    const refuse = (refusal: Refusal): void =>
      client.refuse(id, this.#monitor.decide([request, response], () => refusal) ?? refusal);
    const server = this.#tasks.get(serverName);
    if (server === undefined) return refuse(new Refusal(ResultCode.notConnected, `there is no task \`${serverName}\``));
    const found = refusalToOpen(client, server, 0) ?? endpointOf(this.#monitor, server, endpoint);
    if (found instanceof Refusal) return refuse(found);
    // A channel that is being asked for has its place already, so that no acceptance can come to nothing.
    if (client.channels.size + client.questions.size >= limits.channels) return refuse(tooMany);

    const refusal = this.#monitor.decide([request], () => (server.published.has(endpoint) ? undefined : notYet));
    if (refusal === notYet)
      return holdCall(new Call(client, id, server, 0), () => this.connect(client, id, serverName, endpoint), refuse);
    if (refusal !== undefined) return client.refuse(id, refusal);
    ask(client, id, server, { topic: "accept", client: client.identity, endpoint }, (answer) => {
      const refusal = this.#conclude(client, server, answer);
      if (refusal !== undefined) return client.refuse(id, refusal);
      const number = client.addChannel({ server, riid: found.riid, served: -1, subject: server.subject, callId: id });
      client.undo.set(id, () => client.removeChannel(number));
      client.answerWith(id, { ...this.#monitor.classInfo(server), number, riid: found.riid });
    });
  }

  /** The server's answer is its own call to the kernel. One that is denied counts as a refusal. */
  #conclude(client: Task, server: Task, answer: Uint8Array | Refusal): Refusal | undefined {
    const [, response] = exchange(client, this.#self, coreMethods.connect);
    const refuse = (refusal: Refusal): Refusal => this.#monitor.decide([response], () => refusal) ?? refusal;
    if (answer instanceof Refusal) return refuse(answer);
    if (decodeJson(answer) !== true) this.#monitor.decide(exchange(server, this.#self, coreMethods.refuse));
    else {
      const denial = this.#monitor.decide([...exchange(server, this.#self, coreMethods.accept), response]);
      if (!(denial instanceof Denied) || denial.attempt === response) return denial;
    }
    return refuse(new Refusal(ResultCode.notConnected, `\`${server.name}\` refused the channel`));
  }
}
