import { dirname, isAbsolute, join } from "node:path";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { Workspace } from "../source/workspace.js";
import { HeaderConstants } from "./header-constants.js";
import type { ConstantLink, Locator } from "./model.js";

/** The SDK's headers that name a channel, each with its constant. Their values are not public. */
const sdkConstants = new Map([
  ["env/env.h", "ENV_SERVICE_NAME"],
  ["vfs/defs.h", "_VFS_CONNECTION_ID"],
  ["klog_storage/client.h", "KLOG_STORAGE_SERVER_CONNECTION_ID"],
]);

/** Gives the channel names that the `{var, include}` links of one init description stand for. */
export class ChannelConstants {
  /** The headers that were read. */
  readonly paths = new Set<string>();
  readonly #workspace: Workspace;
  readonly #from: string;
  readonly #includes: readonly string[];
  readonly #headers = new Map<string, { path: string; constants: HeaderConstants | undefined } | undefined>();
  #definers: Map<string, string> | undefined;

  /** `includes` are all that the file names. The vendor's Einit is one C file, so each serves every link. */
  constructor(workspace: Workspace, from: string, includes: readonly string[]) {
    this.#workspace = workspace;
    this.#from = from;
    this.#includes = includes;
  }

  /** Undefined when the value is not known. */
  valueOf({ var: name, include: given }: ConstantLink, at: Locator): string | undefined {
    const { settings, reporter } = this.#workspace;
    if (hasUnsetVariable(name + (given ?? ""))) return undefined;
    const include = given ?? this.#definerOf(name);
    const header = include === undefined ? undefined : this.#header(include);
    if (header !== undefined) {
      const constant = header.constants?.get(name);
      if (constant === undefined || "value" in constant) return constant?.value;
      if ("limit" in constant) reporter.report("limit-exceeded", at("var"), constant);
      else reporter.report("channel-constant", at("var"), { name, path: header.path, problem: constant.problem });
      return undefined;
    }
    const defined = settings.defines.get(name);
    if (defined !== undefined) return defined;
    const isSdk =
      include === undefined ? [...sdkConstants.values()].includes(name) : sdkConstants.get(include) === name;
    if (include !== undefined && !isSdk) {
      const severity = settings.generating ? "error" : "warning";
      reporter.report("header-not-found", at("include"), { path: include, name }, severity);
    } else if (settings.generating || !isSdk) {
      reporter.report("channel-name-assumed", at("var"), { name });
    }
    return undefined;
  }

  #definerOf(name: string): string | undefined {
    this.#definers ??= new Map(
      [...new Set(this.#includes)]
        .reverse()
        .flatMap((include) => (this.#header(include)?.constants?.names ?? []).map((it) => [it, include])),
    );
    return this.#definers.get(name);
  }

  /** Undefined when there is no such file. One that cannot be read is reported, and has no constants. */
  #header(include: string): { path: string; constants: HeaderConstants | undefined } | undefined {
    if (!this.#headers.has(include)) {
      const { settings, sources } = this.#workspace;
      const folders = [dirname(this.#from), ...settings.includeDirs, ...settings.indexedDirs];
      const candidates = isAbsolute(include) ? [include] : folders.map((folder) => join(folder, include));
      const path = candidates.find((candidate) => settings.host.stat(candidate)?.kind === "file");
      const file = path === undefined ? undefined : sources.read(path);
      if (path !== undefined) this.paths.add(path);
      this.#headers.set(include, path === undefined ? path : { path, constants: file && HeaderConstants.of(file) });
    }
    return this.#headers.get(include);
  }
}
