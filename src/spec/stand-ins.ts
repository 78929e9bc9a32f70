// Descriptions that have no file.
import type { NameNode } from "../syntax/ast.js";
import type { Container, Interface } from "./model.js";

export function opaqueInterface(name: string): Interface {
  return { name, doc: undefined, methods: undefined, needs: name };
}

export function emptyContainer(kind: Container["kind"], { text: name, span }: NameNode): Container {
  return {
    kind,
    name,
    span,
    doc: undefined,
    path: "",
    uses: [],
    faulty: false,
    opaque: false,
    security: undefined,
    endpoints: [],
    instances: [],
    counts: { endpoints: 0, instances: 0, depth: 0, text: 0 },
  };
}
