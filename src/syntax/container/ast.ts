import type { NameNode } from "../ast.js";

/** `name : type`, an endpoint or a component instance. */
export interface MemberNode {
  readonly name: NameNode;
  readonly type: NameNode;
  readonly doc: string | undefined;
}

/** A declaration of EDL or CDL. The two differ only in their first one. */
export type ContainerDeclaration =
  | { readonly kind: "class" | "component"; readonly name: NameNode; readonly doc: string | undefined }
  | { readonly kind: "security"; readonly name: NameNode }
  | { readonly kind: "endpoints" | "components"; readonly name: NameNode; readonly members: readonly MemberNode[] };
