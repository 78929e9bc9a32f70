import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "vitest";
import { root, scratch, writeFiles } from "./scratch.js";

/** Lets a sample commit, whatever git's settings on this machine. */
const author = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_AUTHOR_NAME: "test",
  GIT_AUTHOR_EMAIL: "test@example.com",
  GIT_COMMITTER_NAME: "test",
  GIT_COMMITTER_EMAIL: "test@example.com",
};

export const read = (page) => readFileSync(join(root, page), "utf8");

export function samplesOf(page) {
  const fences = read(page).matchAll(/^(`{3,})(\w*)(?: title="([^"]+)")?\n([^]*?)^\1$/gm);
  return [...fences].map(([, , language, title, text]) => ({ language, title, text }));
}

/** Runs each `$ command`, and expects the lines below it. A line of `...` stands for any lines. */
export function replay(transcript: string, folder: string, bin: string) {
  for (const [, command, shown] of transcript.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const env = { ...process.env, ...author, NO_COLOR: "1", PATH: [bin, process.env.PATH].join(delimiter) };
    const { stdout } = spawnSync("sh", ["-c", `exec 2>&1; ${command}`], { cwd: folder, env, encoding: "utf8" });
    const pattern = shown.replace(/.*\n/g, (line) =>
      line === "...\n" ? "(?:.*\\n)*" : line.replace(/[^\w\s]/g, "\\$&"),
    );
    if (!new RegExp(`^${pattern}$`).test(stdout)) expect(stdout, command).toBe(shown);
  }
}

export function commandsFolder() {
  const bin = scratch();
  for (const name of readdirSync(join(root, "bin")).filter((it) => it.endsWith(".js")))
    symlinkSync(join(root, "bin", name), join(bin, name.replace(".js", "")));
  return bin;
}

/** Does what a page says, from top to bottom. Its `sh` samples, which show no output, go to `onScript`. */
export function follow(
  page: string,
  folder: string,
  bin = commandsFolder(),
  onScript: (text: string) => void = () => {},
) {
  for (const { language, title, text } of samplesOf(page)) {
    if (title) writeFiles(folder, { [title]: text });
    else if (language === "console") replay(text, folder, bin);
    else if (language === "sh") onScript(text);
  }
}
