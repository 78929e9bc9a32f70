import type { KeptCause } from "../../diagnostics/messages/tighten.js";
import type { Init } from "../../init/model.js";
import { einitClass, kernelClass } from "../../runtime/security/event.js";
import type { Config } from "../../solution/config.js";
import type { LoadedPolicy } from "../../solution/policies.js";
import { kindOf } from "../../source/file-kind.js";
import { isBundled, type Sources } from "../../source/sources.js";
import { isUncertain, mayLackChannels } from "../lints/uncertain.js";
import type { RecordedEvent } from "../record/events.js";
import { Events } from "./events.js";
import { type Survey, surveyGrants } from "./grants.js";
import { expectedByTests, isOnDemand, type Need, needsOf } from "./needs.js";
import type { Sheet } from "./sheet.js";

export interface Given {
  readonly loaded: LoadedPolicy;
  readonly sources: Sources;
  readonly init: Init | undefined;
  readonly config: Config | undefined;
  readonly recorded: readonly RecordedEvent[] | undefined;
  /** The command is about it. Any other only shares a file with one that is. */
  readonly isChosen: boolean;
  /** An error was reported in it or in its init description. */
  readonly isFaulty: boolean;
  /** A Ginger branch of its policy prints a variable with no value, and so is in no solution. */
  readonly hasUnfollowedBranch: boolean;
}

/** One solution, with what it needs of its policy. */
export class Subject {
  readonly given: Given;
  readonly events: Events;
  /** The top-level file comes first. */
  readonly sheets: readonly Sheet[];
  readonly survey: Survey;
  /** It boots nothing, and only holds tests. */
  readonly isTests: boolean;
  /** Why its needs are not known, if they are not. */
  readonly doubt: KeptCause | undefined;
  readonly needs: readonly Need[];
  /** The classes of the tasks with `start: on-demand`. */
  readonly onDemand: readonly string[];
  /** The classes that it declares whatever values its templates take, and those that it does not. */
  readonly #declared = new Map<string, boolean>();

  constructor(given: Given, sheetOf: (path: string) => Sheet) {
    const { loaded, sources, init, recorded } = given;
    const { policy } = loaded;
    const { text } = loaded.context;
    const initFile = init && sources.prepare(init.path).file;
    const isInitOpen = initFile?.hasSdkMacro === true;
    const hasUnlisted = isInitOpen || init?.tasks.some(({ className }) => !policy.classes.has(className)) === true;
    this.given = given;
    this.events = new Events(policy, policy.isOpen && hasUnlisted);
    this.sheets = text.files.filter((path) => !isBundled(path)).map(sheetOf);
    this.survey = surveyGrants(loaded, sheetOf);
    const hasEvidence = init !== undefined || recorded !== undefined;
    this.isTests = !hasEvidence && policy.suites.length > 0;
    const isUnset =
      text.unsetVariables.length > 0 ||
      isUncertain(loaded, sources) ||
      given.hasUnfollowedBranch ||
      (init !== undefined && mayLackChannels(init, sources));
    const doubts: readonly (readonly [KeptCause, boolean])[] = [
      ["legacy", kindOf(policy.path) === "cfg"],
      ["faulty", given.isFaulty],
      ["unset", isUnset],
      ["no-init", !hasEvidence && !this.isTests],
    ];
    this.doubt = doubts.find(([, holds]) => holds)?.[0];
    const onDemand = (this.onDemand =
      init?.tasks.flatMap((it) => (isOnDemand(given.config, it.name) ? it.className : [])) ?? []);
    this.needs = [
      ...(hasEvidence ? needsOf(this.events, { init, isInitOpen, onDemand, recorded }) : []),
      ...(this.doubt === undefined ? expectedByTests(this.events) : []),
    ];
    const classes = text.declarations.flatMap(({ node, from }) => (node.kind === "class" ? { ...node, from } : []));
    for (const { name, from } of [...classes, ...text.opaqueIncludes]) {
      const isFixed = isBundled(from) || sheetOf(from).shiftOf(name.span) !== undefined;
      this.#declared.set(name.text, isFixed || this.#declared.get(name.text) === true);
    }
  }

  /** Whether a new selector can name this class, if need be after a `use EDL` that gives the policy no new one. */
  canName(name: string): boolean {
    return this.#declared.get(name) === true || this.lacksUse(name);
  }

  /** It has this class, but no line of its own that declares it. */
  lacksUse(name: string): boolean {
    const isImplicit = name === kernelClass || name === einitClass;
    return isImplicit ? !this.#declared.get(name) : !this.#declared.has(name) && this.events.policy.classes.has(name);
  }
}
