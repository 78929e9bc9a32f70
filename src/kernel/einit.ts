/** `start` is the task's first contact with the kernel, `ready` its call of `notifyReady`. */
export type WaitEvent = "start" | "ready" | "exit" | "exit_success";

export interface TaskSpec {
  readonly name: string;
  readonly className: string;
  /** The program, as init.yaml names it. */
  readonly path: string;
  /** Arguments and the values of variables may hold `${BOOTARG:name}` or `${BOOTARG:name:=default}`. */
  readonly args?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** The task comes from the SDK: it is skipped with a notice when it has no program here. */
  readonly fromSdk?: boolean;
}

export interface WaitFor {
  readonly event: WaitEvent;
  /** In milliseconds. */
  readonly timeout?: number;
}

/** What the kernel lets the initializing program do. Tasks are known by their names. */
export interface Einit {
  /** Paths under `mountPoint` lead to the programs in the folder named `image`. */
  mountRomfs(image: string, mountPoint: string): void;
  createTask(task: TaskSpec): void;
  /** Creates a channel, which the client finds by its `id`. */
  connect(client: string, server: string, id: string): void;
  /** Asks the security module, starts the task, and waits for the event if one is given. */
  start(task: string, waitFor?: WaitFor): Promise<void>;
}

/** The default export of the file that `einit-ts` generates. */
export type EinitProgram = (einit: Einit) => Promise<void>;
