import type { Assumption, Image } from "./cmake/facts.js";

/** An image, with what the other images of its project tell of its Ginger variables. */
export interface StatedImage extends Image {
  /** Another image, or another choice of options, is given this variable. So here it is undefined, and no option. */
  isWithheld(name: string): boolean;
  /** The name is an option from which CMake works out the Ginger variable. So `-D` gives it to CMake alone. */
  isDerived(name: string): boolean;
}

/** One way in which a solution comes about: an image under some options, or files that no image uses. */
export interface Origin {
  /** The image's target, or else the base name of the init description or of the policy. */
  readonly target: string;
  readonly folder: string;
  readonly assumptions: readonly Assumption[];
}

/** Which files make a solution, and with which values. Nothing has been checked yet. */
export interface Plan {
  readonly init: string | undefined;
  readonly policy: string | undefined;
  /** The image commands that give these files and values. Empty for files that no image uses. */
  readonly images: readonly StatedImage[];
  /** For files that no image uses: the images whose policy they include, which lend their classes and common values. */
  readonly included?: readonly StatedImage[];
  readonly origins: readonly Origin[];
  /** The values taken for Ginger variables that have none. */
  readonly branch: ReadonlyMap<string, string | true>;
  /** Why the policy may not be the one that the author means. */
  readonly doubt?: Doubt | undefined;
}

export type Doubt =
  /** Another policy includes it. */
  | { readonly kind: "fragment"; readonly other: string }
  /** It looks like the tests of a policy that it includes. */
  | { readonly kind: "tests"; readonly other: string }
  /** The image `other` has a policy that CMake's files do not tell, and this one was found by name. */
  | { readonly kind: "guessed"; readonly other: string }
  /** The policy of the expected name is ignored by git, and none was taken in its place. */
  | { readonly kind: "skipped"; readonly other: string };

/** An image that only holds PAL tests, or a policy with no init description, is not something to boot. */
export function isSystem({ init, images }: Plan): boolean {
  return images.length > 0 ? images.some(({ kind }) => kind === "image") : init !== undefined;
}
