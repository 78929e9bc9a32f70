import { Reporter } from "../diagnostics/reporter.js";
import { FileCache } from "./file-cache.js";
import { Finder } from "./finder.js";
import type { Settings } from "./settings.js";
import { Sources } from "./sources.js";

/** What every stage of one run shares: its settings, its files and its diagnostics. */
export interface Workspace {
  readonly settings: Settings;
  readonly reporter: Reporter;
  readonly sources: Sources;
  readonly finder: Finder;
  readonly cache: FileCache;
}

export function createWorkspace(settings: Settings, cache = new FileCache()): Workspace {
  const reporter = new Reporter();
  const sources = new Sources(settings, reporter, cache);
  return { settings, reporter, sources, cache, finder: new Finder(settings, sources, reporter, cache) };
}
