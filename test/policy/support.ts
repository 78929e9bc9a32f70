import { expect } from "vitest";
import { lintMessages } from "../../src/diagnostics/messages/lints.js";
import type { DecisionRecord, ModuleOptions } from "../../src/runtime/index.js";
import { encode } from "../reference/messages.js";
import { diagnose, type Files, lab, loadPolicy } from "../support/compile.js";

const models = ["regex", "hashmap", "staticmap", "flow", "mic"].map((name) => `use nk.${name}._`).join(" ");

/** The `lab` descriptions and a policy that has their classes and every model. Its text keeps its own line numbers. */
export const policy = (text: string, more: Files = {}) => ({
  ...lab,
  ...more,
  "security.psl": `${text}\nuse lab.classes._ ${models}\n`,
});

const isLint = (line: string) => Object.keys(lintMessages).some((code) => line.includes(` ${code}: `));

/** A policy's diagnostics, less the file's name. Lints are left out, since these policies are fragments. */
export const faultsOf = (text: string, more: Files = {}) =>
  diagnose(policy(text, more))
    .filter((line) => !isLint(line))
    .map((line) => line.replace("security.psl:", ""));

export const door = `policy object door : Flow {
  type State = "shut" | "open" | "sealed"
  config = {states : ["shut", "open", "sealed"], initial : "shut", transitions : {"shut" : ["open", "sealed"], "open" : ["shut"]}}
}`;

const words = { granted: "grant", "rule-denied": "deny", "expression-failed": "fail", "no-rule": "none" };

/**
 * Decides one event for each line, in order, on one module. A line is an outcome (`grant`, `deny`, `fail` or `none`)
 * and then the body of the only binding that matches.
 */
export function expectOutcomes(declarations: string, lines: readonly string[]) {
  const bodies = lines.map((line) => line.slice(line.indexOf(" ") + 1));
  const bindings = bodies.map((body, index) => `task class Step${index} execute dst=Step${index} { ${body} }`);
  const module = loadPolicy(policy([declarations, ...bindings].join("\n"))).createSecurityModule();
  const outcomes = bodies.map((body, index) => {
    const granted = module.execute(module.subject("Einit", 100), module.subject(`Step${index}`, 101));
    const { kind } = module.lastReason();
    expect(granted).toBe(kind === "granted");
    return `${words[kind] ?? kind} ${body}`;
  });
  expect(outcomes).toEqual(lines);
}

/** A module with a client (SID 1) and a server (SID 2), which keeps its audit records. */
export function start(text: string, options: ModuleOptions = {}, more: Files = {}) {
  const { createSecurityModule, decodeAuditRecord } = loadPolicy(policy(text, more));
  const records: DecisionRecord[] = [];
  const module = createSecurityModule({ audit: (record) => records.push(record), ...options });
  const [client, server] = [module.subject("lab.Client", 1), module.subject("lab.Server", 2)];
  const queries = ["Start", "Stop", "Set", "Unset", "Check", "Peek", "Commit", "Rollback"];
  return {
    ...{ module, client, server, records, createSecurityModule, decodeAuditRecord },
    /** The server calls a method of its own `lab.Control`. */
    query(method: string, value?: number) {
      const fields = value === undefined ? {} : { value: "UInt32" };
      const target = { kind: "security", names: {}, riid: 0, mid: queries.indexOf(method), fields };
      return module.security(server, encode(target, { value: BigInt(value ?? 0) }));
    },
  };
}

const request = (mid: number, fields, values) =>
  new Uint8Array(encode({ kind: "request", names: {}, riid: 0, mid, fields }, values));

/** Requests to `front`. */
export const put = (slot = 0n, delta = 0n, stamp = 0n) =>
  request(0, { slot: "UInt32", delta: "SInt32", stamp: "UInt64" }, { slot, delta, stamp });
export const find = (name: string) => request(1, { name: "string<5>" }, { name });
