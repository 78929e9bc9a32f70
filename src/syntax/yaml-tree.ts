// A YAML file as it is written: aliases are not followed, and keys may repeat.

interface Placed {
  readonly start: number;
  readonly end: number;
  readonly anchor?: string | undefined;
  readonly tag?: string | undefined;
}

export interface ScalarNode extends Placed {
  readonly kind: "scalar";
  readonly text: string;
  /** It has no quotes, and is no block of text. */
  readonly isPlain: boolean;
}

export type YamlPair = readonly [key: YamlNode, value: YamlNode];

export type YamlNode =
  | ScalarNode
  | (Placed & { readonly kind: "alias"; readonly name: string })
  | (Placed & { readonly kind: "list"; readonly items: readonly YamlNode[] })
  | (Placed & { readonly kind: "map"; readonly pairs: readonly YamlPair[] });

export function emptyNode(at: number): ScalarNode {
  return { kind: "scalar", start: at, end: at, text: "", isPlain: true };
}
