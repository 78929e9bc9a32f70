import type { UnsetVariable } from "../source/source-file.js";
import type { NameNode } from "../syntax/ast.js";
import type { PslDeclaration } from "../syntax/psl/ast.js";
import type { Model } from "./models/model.js";

/** A top-level file with all that it includes, as one list of declarations. */
export interface PolicyText {
  readonly path: string;
  /** In source order, an include standing where it is first used. Each comes with the path of its file. */
  readonly declarations: readonly { readonly node: PslDeclaration; readonly from: string }[];
  /** Its parts, with those that a template includes only under other variables. */
  readonly files: readonly string[];
  /** The security models of its language. */
  readonly models: readonly Model[];
  /** The `nk.*` includes. */
  readonly modelIncludes: ReadonlySet<string>;
  /** Includes from the SDK, each of which declares the class of its name. */
  readonly opaqueIncludes: readonly { readonly name: NameNode; readonly from: string }[];
  /** It has `@INIT_EXTERNAL_ENTITIES@`, which may stand for the SDK's classes and for their rules. */
  readonly hasSdkMacro: boolean;
  /** Something that we cannot see might have declared more SDK classes. */
  readonly isOpen: boolean;
  readonly unsetVariables: readonly UnsetVariable[];
  /** Some of its text was lost to a reported fault. */
  readonly isDamaged: boolean;
  /** A reported fault could be why this name is not declared. */
  readonly mayBeLost: (name: string) => boolean;
}
