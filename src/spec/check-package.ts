import type { Severity } from "../diagnostics/diagnostic.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { maxConstantSize, maxHandles, maxIds } from "../runtime/wire/header.js";
import type { NameNode, SyntaxTree } from "../syntax/ast.js";
import type { Direction, IdlDeclaration, InterfaceNode, MethodNode } from "../syntax/idl/ast.js";
import { Definitions } from "./definitions.js";
import { placeMessage } from "./layout.js";
import type { Message, Method, Package } from "./model.js";
import { checkHeader, checkNoUnderscore, single, withoutDuplicates } from "./naming.js";
import { ImportedScope } from "./scope.js";

/** A description, the fact that it is opaque, or nothing when a fault was reported. */
export type Link<T> = (name: NameNode) => T | "opaque" | undefined;

const directions: readonly Direction[] = ["in", "out", "error"];

/** `disorder` is how grave it is for parameters to be out of order. */
export function checkPackage(
  tree: SyntaxTree<IdlDeclaration>,
  link: Link<Package>,
  reporter: Reporter,
  disorder: Severity,
): Package {
  const errors = reporter.errorReports;
  const { declarations } = tree;
  const header = checkHeader(
    "package",
    tree,
    declarations.filter((it) => it.kind === "package"),
    reporter,
  );
  const linked = declarations.filter((it) => it.kind === "import").map(({ name }) => ({ name, found: link(name) }));
  const imports = [...new Set(linked.flatMap(({ found }) => (typeof found === "object" ? [found] : [])))];
  const lostImport = linked.some(({ found }) => found === undefined) || imports.some((it) => it.faulty);
  const scope = new ImportedScope(
    {
      imports,
      opaqueImport: linked.find(({ found }) => found === "opaque")?.name.text,
      mayBeLost: (name) => lostImport || tree.droppedNames.has(name) || tree.droppedNames.has("import"),
    },
    reporter,
  );
  const nodes = declarations.filter((it) => it.kind !== "package" && it.kind !== "import" && it.kind !== "interface");
  const definitions = new Definitions(header.name, nodes, scope, reporter);
  const members = definitions.all();
  const node = single(
    "interface",
    declarations.filter((it) => it.kind === "interface"),
    reporter,
  );
  for (const method of node?.methods ?? []) checkParameterOrder(method, reporter, disorder);
  const methods = node && checkMethods(node, definitions);
  return {
    kind: "package",
    ...header,
    path: tree.file.path,
    uses: imports,
    definitions: members,
    interface: node && { name: header.name, doc: node.doc, methods, needs: scope.needs },
    needs: scope.needs,
    faulty: tree.damaged || lostImport || reporter.errorReports > errors,
  };
}

function checkMethods(node: InterfaceNode, definitions: Definitions): Method[] {
  const { reporter } = definitions;
  if (node.methods.length > maxIds) {
    reporter.report("limit-exceeded", node.name.span, { what: "the number of methods", limit: maxIds });
  }
  return withoutDuplicates("method", node.methods, reporter).map((method, mid) => {
    checkNoUnderscore("method", method.name, reporter);
    return {
      name: method.name.text,
      span: method.name.span,
      doc: method.doc,
      mid,
      request: checkMessage(method, "in", definitions),
      response: checkMessage(method, "out", definitions),
      error: checkMessage(method, "error", definitions),
    };
  });
}

function checkParameterOrder({ parameters }: MethodNode, reporter: Reporter, severity: Severity): void {
  for (const [index, { name, direction }] of parameters.entries()) {
    const after = parameters[index - 1]?.direction ?? "in";
    if (directions.indexOf(direction) < directions.indexOf(after)) {
      reporter.report("parameter-order", name.span, { name: name.text, direction, after }, severity);
      return;
    }
  }
}

function checkMessage(method: MethodNode, direction: Direction, definitions: Definitions): Message {
  const { reporter } = definitions;
  const nodes = method.parameters.filter((parameter) => parameter.direction === direction);
  const message = placeMessage(
    withoutDuplicates("parameter", nodes, reporter).map(({ name, doc, type }) => {
      return { name: name.text, span: name.span, doc, type: definitions.typeOf(type) };
    }),
  );
  const { span, text } = method.name;
  const what = `the \`${direction}\` message of \`${text}\``;
  if (message.handles > maxHandles) {
    reporter.report("too-many-handles", span, { what, count: message.handles, limit: maxHandles });
  } else if (message.size > maxConstantSize) {
    reporter.report("message-too-large", span, { what, size: message.size, limit: maxConstantSize });
  }
  return message;
}
