import { type Connection, DiagnosticSeverity, type Diagnostic as Published } from "vscode-languageserver";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { rangeOf } from "./places.js";
import type { Projects } from "./projects.js";

/** Milliseconds between looks at the disk, at least. A look takes no more than a hundredth of the time. */
const lookInterval = 500;
/** A look that is quicker than this also comes before each check. */
const quickLook = 3;
/** A check that takes longer than this waits as long for the typing to pause. */
const slowCheck = 150;

export function published({ code, severity, message, hint, location }: Diagnostic): Published {
  return {
    range: rangeOf(location),
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: "nk-ts",
    message: hint === undefined ? message : `${message}\nhint: ${hint}`,
  };
}

export interface PublisherOptions {
  readonly versionOf: (uri: string) => number | undefined;
  /** Called after each check of something new. */
  readonly onChecked: () => void;
}

/** Pushes diagnostics after each change, in the editor or on disk. */
export class Publisher {
  readonly #connection: Connection;
  readonly #projects: Projects;
  readonly #options: PublisherOptions;
  /** What the client has for each file. */
  readonly #sent = new Map<string, string>();
  #timer: NodeJS.Timeout | undefined;
  #version = 0;
  #checkTime = 0;
  #lookTime = 0;

  constructor(connection: Connection, projects: Projects, options: PublisherOptions) {
    this.#connection = connection;
    this.#projects = projects;
    this.#options = options;
    this.#watch();
  }

  /** Changes that are already on their way are taken in first. */
  schedule(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#publish(), this.#checkTime > slowCheck ? slowCheck : 0);
  }

  lookAtDisk(): void {
    this.#look();
    if (this.#projects.version !== this.#version) this.schedule();
  }

  #look(): void {
    const start = performance.now();
    this.#projects.files.lookForChanges();
    this.#lookTime = performance.now() - start;
  }

  #watch(): void {
    const again = (): void => {
      this.lookAtDisk();
      this.#watch();
    };
    setTimeout(again, Math.min(Math.max(lookInterval, 100 * this.#lookTime), 20 * lookInterval)).unref();
  }

  #publish(): void {
    const start = performance.now();
    try {
      if (this.#lookTime < quickLook) this.#look();
      this.#version = this.#projects.version;
      const current = this.#projects.diagnostics();
      for (const uri of new Set([...current.keys(), ...this.#sent.keys()])) this.#send(uri, current.get(uri));
      this.#options.onChecked();
    } catch (failure) {
      this.#connection.console.error(
        `internal error: ${failure instanceof Error ? (failure.stack ?? "") : String(failure)}`,
      );
    }
    this.#checkTime = performance.now() - start;
  }

  #send(uri: string, found: readonly Diagnostic[] | undefined): void {
    const version = this.#options.versionOf(uri);
    const params = { uri, ...(version !== undefined && { version }), diagnostics: found?.map(published) ?? [] };
    const text = JSON.stringify(params);
    if (this.#sent.get(uri) !== text) this.#connection.sendDiagnostics(params).catch(() => undefined);
    if (found === undefined) this.#sent.delete(uri);
    else this.#sent.set(uri, text);
  }
}
