import { dirname, relative } from "node:path";
import { stemOf } from "../source/file-kind.js";
import { branchesOf } from "./branches.js";
import { isWithin } from "./extent.js";
import { isUnusedFragment } from "./fragments.js";
import { imagePlans } from "./image-plans.js";
import { fragmentDoubt, onlyOf, pairByName, type Pairing } from "./pairing.js";
import { type Doubt, isSystem, type Plan, type StatedImage } from "./plan.js";
import { expandTemplates } from "./reading.js";
import type { Statements } from "./statements.js";
import type { Survey } from "./survey.js";

/** Works out the solutions that some paths mean. */
export class Planner {
  readonly #survey: Survey;
  readonly #home: string;
  /** Every solution of the CMake projects around the paths, whether the paths mean it or not. */
  readonly #stated: readonly Plan[];
  /** The init descriptions that no image uses. */
  readonly #freeInits: readonly string[];
  readonly #isRuledOut: Statements["isRuledOut"];
  #parts: ReadonlyMap<Plan, ReadonlySet<string>> | undefined;

  /** Folders in names count from `home`. */
  constructor(survey: Survey, { images, isRuledOut }: Statements, home: string) {
    this.#isRuledOut = isRuledOut;
    this.#survey = survey;
    this.#home = home;
    this.#stated = imagePlans(survey, images, home);
    const used = new Set(this.#stated.flatMap(({ init }) => (init === undefined ? [] : survey.identify(init))));
    this.#freeInits = survey.inits.filter((path) => !used.has(survey.identify(path)));
  }

  /**
   * The images with a file or their command under one of the folders, and the init descriptions that no image uses.
   * With `isChoice`, a mere part of an image's policy counts only where the folders hold no solution of their own.
   */
  systemsUnder(folders: readonly string[], isChoice = false): Plan[] {
    const survey = this.#survey;
    const roots = folders.map((it) => survey.identify(it));
    const isUnder = (path: string | undefined): boolean =>
      path !== undefined && roots.some((root) => isWithin(survey.identify(path), root));
    const isOwn = ({ init, policy, images }: Plan): boolean =>
      [init, policy, ...images.map(({ folder }) => folder)].some(isUnder);
    const free = this.#freeInits.filter((path) => isUnder(path) && !this.#isRuledOut(path));
    const byParts = !isChoice || (free.length === 0 && !this.#stated.some((plan) => isOwn(plan) && isSystem(plan)));
    const stated = this.#stated.filter((plan) => isOwn(plan) || (byParts && [...this.#partsOf(plan)].some(isUnder)));
    return this.#branches([...stated, ...free.map((path) => this.#paired(path))]);
  }

  /** The top-level policies under the folders that none of `others` has. The fragments among them are kept apart. */
  policiesUnder(folders: readonly string[], others: readonly Plan[]): { plans: Plan[]; fragments: string[] } {
    const survey = this.#survey;
    const roots = folders.map((it) => survey.identify(it));
    const used = new Set(others.flatMap(({ policy }) => (policy === undefined ? [] : survey.identify(policy))));
    const reached = new Set(this.#stated.flatMap((plan) => [...this.#partsOf(plan)]));
    const free = survey.topLevel(reached).filter((path) => {
      const identity = survey.identify(path);
      return !used.has(identity) && roots.some((root) => isWithin(identity, root)) && !this.#isRuledOut(path);
    });
    const projects = [...new Set(this.#stated.flatMap(({ images }) => images.map(({ project }) => project)))];
    const hasSystem = others.some((plan) => isSystem(plan) && plan.policy !== undefined);
    const isFragment = (path: string): boolean => {
      const hasImages = projects.some((it) => isWithin(survey.identify(path), survey.identify(it)));
      return (hasImages || hasSystem) && isUnusedFragment(survey, path, hasImages);
    };
    const fragments = new Set(free.filter(isFragment));
    const plans = free.filter((path) => !fragments.has(path)).map((path) => this.#loose(undefined, path));
    return { plans: this.#branches(plans), fragments: [...fragments] };
  }

  ofInit(path: string): Plan[] {
    const stated = this.#stated.filter(({ init }) => this.#isSame(init, path));
    return this.#branches(stated.length > 0 ? stated : [this.#paired(path)]);
  }

  /** The solutions whose policy is this file. With none, it is taken for a policy all the same, with its doubt. */
  ofPolicy(path: string): Plan[] {
    const stated = this.#stated.filter(({ policy }) => this.#isSame(policy, path));
    if (stated.length > 0) return this.#branches(stated);
    const survey = this.#survey;
    const other = this.#statedIncluding(path).find(isSystem)?.policy;
    const doubt = other === undefined ? fragmentDoubt(survey, path) : ({ kind: "fragment", other } as const);
    const inits = this.#freeInits.filter((init) => this.#isSame(this.#pairing(init).policy, path));
    return this.#branches((inits.length > 0 ? inits : [undefined]).map((init) => this.#loose(init, path, doubt)));
  }

  /** The images that have this file as their policy, or else those that include it. With only tests among them, none. */
  statedFor(path: string): Plan[] {
    const own = this.#stated.filter(({ policy }) => this.#isSame(policy, path));
    const including = own.length > 0 ? own : this.#statedIncluding(path);
    return own.length > 0 || including.some(isSystem) ? this.#branches(including) : [];
  }

  /** A policy with no init description, whatever else it is. */
  alone(path: string): Plan[] {
    return this.#branches([this.#loose(undefined, path)]);
  }

  #statedIncluding(path: string): Plan[] {
    return this.#stated.filter((plan) => this.#partsOf(plan).has(this.#survey.identify(path)));
  }

  /** The identities of the files of an image's policy. */
  #partsOf(plan: Plan): ReadonlySet<string> {
    const survey = this.#survey;
    this.#parts ??= new Map(
      this.#stated.map((it) => {
        const files = it.policy === undefined ? [] : expandTemplates(survey.base, it).policies.textOf(it.policy).files;
        return [it, new Set(files.map((file) => survey.identify(file)))];
      }),
    );
    return this.#parts.get(plan) ?? new Set();
  }

  #isSame(a: string | undefined, b: string): boolean {
    return a !== undefined && this.#survey.identify(a) === this.#survey.identify(b);
  }

  #branches(plans: readonly Plan[]): Plan[] {
    return plans.flatMap((plan) => branchesOf(this.#survey.base, plan));
  }

  #paired(init: string): Plan {
    const { policy, doubt } = this.#pairing(init);
    return this.#loose(init, policy, doubt);
  }

  /** Failing a name, the only init description of a project with no images goes with its only policy. */
  #pairing(init: string): Pairing {
    const survey = this.#survey;
    const byName = pairByName(survey, init);
    const isAlone = this.#stated.length === 0 && survey.inits.length === 1;
    return byName.policy === undefined && byName.doubt === undefined && isAlone
      ? onlyOf(survey, survey.topLevel(new Set()))
      : byName;
  }

  #loose(init: string | undefined, policy: string | undefined, doubt?: Doubt): Plan {
    const survey = this.#survey;
    const path = init ?? policy ?? "";
    const folder = relative(survey.identify(this.#home), survey.identify(dirname(path))) || ".";
    const origins = [{ target: stemOf(path), folder, assumptions: [] }];
    return { init, policy, doubt, origins, images: [], included: this.#imagesIncludedBy(policy), branch: new Map() };
  }

  #imagesIncludedBy(policy: string | undefined): StatedImage[] {
    if (policy === undefined || this.#stated.length === 0) return [];
    const { files } = this.#survey.scratch.policies.textOf(policy);
    return this.#stated.flatMap((plan) => (files.some((file) => this.#isSame(plan.policy, file)) ? plan.images : []));
  }
}
