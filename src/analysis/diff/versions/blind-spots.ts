// Text whose meaning is not known. It is compared word for word, and any change to it may widen.
import { wordsOf } from "../../../source/ginger/detect.js";
import type { Member, Version } from "./version.js";

/** For each reason why something cannot be followed, its text. */
type BlindSpots = ReadonlyMap<string, string>;

const opensDeclaration = /^(?:use|task|policy|audit|assert|execute|request|response|error|security)$/;

export function doubtsOfBlindSpots(old: readonly [Version, Member], now: readonly [Version, Member]): string[] {
  const [before, after] = [blindSpotsOf(...old), blindSpotsOf(...now)];
  return [...new Set([...after.keys(), ...before.keys()])].filter((why) => before.get(why) !== after.get(why));
}

function blindSpotsOf({ project, members }: Version, { policy, isGuessed, partial }: Member): BlindSpots {
  const { sources } = project.base.workspace;
  const { files, unsetVariables } = policy.context.text;
  const texts = (paths: readonly string[]): string[] => paths.map((path) => sources.peek(path) ?? "");
  const spots = new Map<string, string>();
  const inside = new Set(unsetVariables.flatMap(({ text, line }) => (line === "between" ? [] : text)));
  const unfollowed = project.unfollowedBranchesIn(files);
  const declarations = inside.size + unfollowed.length + partial.length > 0 ? texts(files).flatMap(declarationsOf) : [];
  for (const variable of inside) {
    const having = declarations.filter((words) => words.join("").includes(variable.replace(/\s/g, "")));
    spots.set(`\`${variable}\` has no value, and a declaration with it has changed`, JSON.stringify(having));
  }
  if (unfollowed.length > 0)
    spots.set("a template has changed, and has a branch that needs a value from `-D`", JSON.stringify(declarations));
  if (partial.length > 0) {
    const why = "a description has a variable with no value, and it or the policy has changed";
    spots.set(why, JSON.stringify([texts(partial).flatMap(declarationsOf), declarations]));
  }
  if (isGuessed && new Set(members.map(({ policyPath }) => policyPath)).size > 1) {
    const why = "the CMake files have changed, and do not tell which policy the image has";
    spots.set(why, JSON.stringify(texts(project.meaning.cmakeFiles)));
  }
  return spots;
}

/** The words of each declaration of a template. */
function declarationsOf(text: string): string[][] {
  const declarations: string[][] = [[]];
  let depth = 0;
  for (const [word] of wordsOf(text)) {
    if (depth <= 0 && opensDeclaration.test(word)) declarations.push([]);
    declarations.at(-1)?.push(word);
    if (word.startsWith("{")) depth += word === "{{" ? 2 : 1;
    else if (word === "}") depth--;
  }
  return declarations;
}
