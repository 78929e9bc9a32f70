import type { Interface } from "../../spec/model.js";
import { docComment, literal, memberName, propertyKey, stringLiteral } from "../escape.js";
import type { TransportFile } from "./context.js";
import type { TraceDetail } from "./options.js";
import type { MethodSymbols } from "./symbols.js";

function takesInput({ method }: MethodSymbols): boolean {
  return method.request.parameters.length > 0;
}

/** The members of a proxy's or an implementation's type. */
function signatures(file: TransportFile, last: string, wrapper: string): string[] {
  return file.symbols.methods.flatMap((symbols) => {
    const { method, key, request, response, errorClass } = symbols;
    const thrown = method.error.parameters.length === 0 ? [] : [`@throws {@link ${errorClass}}`];
    const output = method.response.parameters.length === 0 ? "void" : response;
    return [
      ...docComment([method.doc ?? [], thrown].flat().join("\n") || undefined),
      `readonly ${memberName(key)}: (${takesInput(symbols) ? `input: ${request}, ` : ""}${last}) => ${wrapper}<${output}>;`,
    ];
  });
}

function tracing(file: TransportFile, { name }: Interface, detail: TraceDetail): string {
  const { traceMethods: filter = [] } = file.options;
  const traced = file.symbols.methods
    .map(({ method }) => [method.mid, method.name, `${name}:${method.name}`] as const)
    .filter(([, plain, qualified]) => filter.length === 0 || filter.includes(plain) || filter.includes(qualified));
  return literal({ detail, methods: Object.fromEntries(traced.map(([mid, , qualified]) => [mid, qualified])) });
}

export function printProxy(file: TransportFile, served: Interface): void {
  const { proxy, createProxy, methods } = file.symbols;
  const { traceClient } = file.options;
  const transport = file.runtimeType("Transport");
  const doc = docComment(served.doc ?? `What a client of \`${served.name}\` calls.`);
  if (methods.length === 0) {
    file.print([...doc, `export type ${proxy} = { readonly [method: string]: never };`]);
    file.print([
      `export function ${createProxy}(_transport: ${transport}, _riid?: number): ${proxy} {`,
      ["return {};"],
      "}",
    ]);
    return;
  }
  const members = signatures(file, `options?: ${file.runtimeType("CallOptions")}`, file.global("Promise"));
  const calls = methods.map((symbols) => {
    const [parameters, input] = takesInput(symbols) ? ["input, options", "input"] : ["options", "undefined"];
    return `${propertyKey(symbols.key)}: (${parameters}) => ${file.wire}.call(transport, riid, ${symbols.descriptor}, ${input}, options),`;
  });
  file.print([...doc, `export interface ${proxy} {`, members, "}"]);
  file.print([
    `export function ${createProxy}(transport: ${transport}, riid: number = transport.riid ?? 0): ${proxy} {`,
    [`transport = ${file.wire}.expectInterface(transport, riid, ${stringLiteral(served.name)});`],
    traceClient ? [`transport = ${file.wire}.traceTransport(transport, ${tracing(file, served, traceClient)});`] : [],
    ["return {", calls, "};"],
    "}",
  ]);
}

export function printDispatcher(file: TransportFile, served: Interface): void {
  const { implementation, createDispatcher, methods } = file.symbols;
  const { traceServer } = file.options;
  const { wire } = file;
  const members =
    methods.length === 0
      ? []
      : signatures(file, `context: ${file.runtimeType("CallContext")}`, file.runtimeType("Awaitable"));
  const handlers = methods.map((symbols) => {
    const [parameters, passed] = takesInput(symbols) ? ["input, context", "input, context"] : ["_, context", "context"];
    return `${wire}.handler(${symbols.descriptor}, (${parameters}) => server.${symbols.key}(${passed})),`;
  });
  const routing = [`${traceServer ? "const dispatcher =" : "return"} ${wire}.dispatchByMid(riid, [`, handlers, "]);"];
  const server = `${methods.length === 0 ? "_" : ""}server: ${implementation}`;
  const doc = docComment(served.doc ?? `What a server of \`${served.name}\` implements.`);
  file.print([...doc, `export interface ${implementation} {`, members, "}"]);
  file.print([
    `export function ${createDispatcher}(${server}, riid = 0): ${file.runtimeType("Dispatcher")} {`,
    routing,
    traceServer ? [`return ${wire}.traceDispatcher(dispatcher, ${tracing(file, served, traceServer)});`] : [],
    "}",
  ]);
}
