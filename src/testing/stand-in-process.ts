import { PassThrough, Writable } from "node:stream";
import type { ProcessEnd, ProcessPlan, TaskProcess } from "../kernel/process.js";
import { ResultCode, TransportError } from "../runtime/ipc/errors.js";
import { FrameReader, type FrameSink, FrameWriter, type Line } from "../runtime/task/frames.js";
import { Link } from "../runtime/task/link.js";
import { decodeJson, type Greeting } from "../runtime/task/protocol.js";
import { apiOf, type StandIn } from "./stand-in.js";

/**
 * Takes the place of a task's process inside the kernel's own. It talks in the same frames, so the kernel cannot treat
 * it more kindly. It never says that it is idle, since a test may act at any time.
 */
export class StandInProcess implements TaskProcess, FrameSink, Line {
  readonly input = new PassThrough();
  readonly output: Writable;
  readonly #plan: ProcessPlan;
  readonly #onStart: (standIn: StandIn) => void;
  readonly #frames = new FrameWriter();
  #link: Link | undefined;
  #ending: Promise<void> | undefined;

  constructor(plan: ProcessPlan, onStart: (standIn: StandIn) => void) {
    this.#plan = plan;
    this.#onStart = onStart;
    const reader = new FrameReader(this);
    this.output = new Writable({
      write(chunk: Uint8Array, _encoding, done): void {
        // The kernel uses its buffer again.
        const copy = new Uint8Array(chunk);
        process.nextTick(() => reader.read(copy));
        done();
      },
    });
  }

  get isEnded(): boolean {
    return this.#ending !== undefined;
  }

  onFrame(kind: number, id: number, word: number, payload: Uint8Array): void {
    if (this.isEnded) return;
    if (this.#link !== undefined) return this.#link.onFrame(kind, id, word, payload);
    this.#link = new Link(decodeJson(payload) as Greeting, () => this);
    const { args, env } = this.#plan;
    this.#onStart({ ...apiOf(this.#link), args, env, exit: (status = 0) => this.#end({ status }) });
  }

  onGarbage(problem: string): void {
    this.#link?.onGarbage(problem);
  }

  send(kind: number, id: number, word: number, payload: Uint8Array): void {
    if (this.#frames.length === 0) process.nextTick(() => this.flush());
    this.#frames.add(kind, id, word, payload);
  }

  flush(): void {
    const frames = this.#frames.take().slice();
    if (this.isEnded) this.#failCalls();
    else if (frames.length > 0) this.input.write(frames);
  }

  hold(): void {
    // The kernel keeps this process alive.
  }

  readonly signal = (signal: NodeJS.Signals): void => void this.#end({ signal });

  readonly kill = (): void => this.signal("SIGKILL");

  #end(end: ProcessEnd): Promise<void> {
    this.flush();
    return (this.#ending ??= new Promise((resolve) => {
      this.input.end().on("end", () => {
        this.#plan.onEnd(end);
        this.#failCalls();
        resolve();
      });
    }));
  }

  #failCalls(): void {
    this.#link?.calls.failAll(() => new TransportError(ResultCode.notConnected, `\`${this.#plan.task}\` has ended`));
  }
}
