import { expect } from "vitest";
import { createMemoryHost, verify, type VerifyOptions } from "../../src/index.js";
import { errorsOf, expectTestsToPass, type Files, lab } from "../support/compile.js";

const includes = ["lab.classes", "nk.flow", "nk.hashmap", "nk.staticmap", "nk.mic", "nk.regex"];

/** A policy on the classes `lab.*`, which all may start, with its goals. */
export function solution(policy: string, goals: string): Files {
  const text = [...includes.map((name) => `use ${name}._`), "execute { grant () }", policy].join("\n");
  return { ...lab, "security.psl": text, "security.goals": goals };
}

/** By each goal's name: its verdict, and the lines of its trace that are not starts. Each trace is run as a test. */
export async function judge(files: Files, options: VerifyOptions = {}) {
  const { diagnostics, goals } = await verify(["."], { host: createMemoryHost(files), ...options });
  expect(errorsOf(diagnostics)).toEqual([]);
  const tests = goals.flatMap(({ trace }) =>
    trace?.isTest ? `sequence {\n${trace.steps.map((it) => it.text).join("\n")}\n}` : [],
  );
  if (tests.length > 0 && "security.psl" in files)
    await expectTestsToPass({ ...files, "security.psl": `${files["security.psl"]}\nassert { ${tests.join("\n")} }` });
  return Object.fromEntries(
    goals.map(({ name, verdict, trace, reason, chain }) => {
      const lines = trace?.steps.map(({ text }) => text).filter((text) => !text.includes("<- execute")) ?? [];
      const links = chain?.map(({ from, to, sharing }) => `${from} -> ${to}${sharing ? ` by ${sharing}` : ""}`);
      return [name, [verdict, ...(links ?? lines), ...(verdict === "unknown" ? [reason] : [])].join("; ")];
    }),
  );
}

export const machine = (name: string, transitions: Record<string, string[]>) => {
  const states = Object.keys(transitions).map((it) => `"${it}"`);
  const config = `{states : [${states}], initial : ${states[0]}, transitions : ${JSON.stringify(transitions)}}`;
  return `policy object ${name} : Flow { type State = ${states.join(" | ")} config = ${config} }`;
};
