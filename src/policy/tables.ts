import { dirname, relative, sep } from "node:path";
import { locate } from "../diagnostics/span.js";
import { eventKinds } from "../runtime/security/event.js";
import { selectorKeys } from "../runtime/security/selectors.js";
import type {
  ClassRow,
  EndpointRow,
  MessageTables,
  PolicyTables,
  SelectorTables,
  SiteRow,
} from "../runtime/security/tables.js";
import { textOf } from "../source/source-file.js";
import { isBundled } from "../source/sources.js";
import type { Endpoint } from "../spec/endpoints.js";
import { componentOf } from "./endpoint-pool.js";
import type { Site } from "./expression.js";
import type { Policy, ProcessClass, Section } from "./ir.js";
import { Interned, MessageTableBuilder } from "./message-tables.js";

/** How much of a call's text a reason quotes. */
const maxQuote = 100;

export type ClassTables = Pick<PolicyTables, keyof MessageTables | "classes" | "sdk">;

interface BuiltTables extends Omit<PolicyTables, "sites"> {
  readonly selectors: readonly number[];
  /** In place of the table, which can be large. */
  readonly siteRow: (site: Site) => SiteRow;
}

/** Resolves a policy's names to integers. */
export function buildTables(policy: Policy): BuiltTables {
  const profiles = new Map([...policy.auditProfiles.keys()].map((name, index) => [name, index]));
  const files = new Interned<string>();
  for (const { span } of policy.sites) files.add(locate(span).path);
  const siteRow = ({ span, object, method, profile = policy.auditDefault.profile }: Site): SiteRow => {
    const { path, line, column } = locate(span);
    const text = textOf({ ...span, end: Math.min(span.end, span.start + 10 * maxQuote) });
    const quote = text.length > maxQuote ? `${text.slice(0, maxQuote - 1)}…` : text;
    return [files.add(path), line, column, quote, object, method, profiles.get(profile) ?? -1];
  };
  return {
    ...classTables(policy),
    ...selectorTables(policy.sections),
    files: files.rows.map((path) => portablePath(policy, path)),
    siteRow,
    auditProfiles: [...policy.auditProfiles.values()],
    auditLevel: policy.auditDefault.level,
  };
}

/** A path as generated code gives it: the same on every machine, and from every working folder. */
export function portablePath(policy: Policy, path: string): string {
  return isBundled(path) ? path : relative(dirname(policy.path), path).replaceAll(sep, "/");
}

/** The process classes, with the layouts of all their messages. */
export function classTables(policy: Policy): ClassTables {
  const messages = new MessageTableBuilder();
  const classes = [...policy.classes.values()].map((processClass) => classRow(processClass, messages));
  return { ...messages.tables, classes, sdk: policy.sdk };
}

/** The generated module and the analyses both match events with these tables. */
export function selectorTables(
  sections: readonly Pick<Section, "event" | "selectors">[],
): SelectorTables & { readonly selectors: readonly number[] } {
  const names = new Interned<string>();
  const selectors: number[] = [];
  for (const section of sections) {
    selectors.push(eventKinds.indexOf(section.event));
    for (const key of selectorKeys) {
      const name = section.selectors[key];
      selectors.push(name === undefined ? -1 : names.add(name));
    }
  }
  return { names: names.rows, selectors };
}

function classRow({ name, surface }: ProcessClass, messages: MessageTableBuilder): ClassRow {
  const rowOf = (endpoint: Endpoint, provider: string | undefined): EndpointRow => {
    const { name: qualified, interface: served, riid = -1 } = endpoint;
    return provider === undefined
      ? [qualified, messages.add(served), riid]
      : [qualified, messages.add(served), riid, provider];
  };
  const { endpoints, security, opaqueParts } = surface;
  return {
    name,
    ...(endpoints.length > 0 && { endpoints: endpoints.map((it) => rowOf(it, componentOf(name, it))) }),
    ...(security.length > 0 && { security: security.map((it) => rowOf(it, it.provider)) }),
    ...(opaqueParts.length > 0 && { opaquePrefixes: opaqueParts.map(({ prefix }) => prefix) }),
  };
}
