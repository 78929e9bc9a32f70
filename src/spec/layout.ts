// The one place where sizes and offsets are worked out. Codecs, validators and the policy's reads all use it.
import { handleSize, headerSize } from "../runtime/wire/header.js";
import { type ArenaUse, chunk, followedBy, larger, repeated } from "./arena.js";
import type { Layout } from "./footprint.js";
import {
  type BufferType,
  type CollectionType,
  type Field,
  type HandleType,
  type Message,
  type Type,
  underlying,
} from "./model.js";

export type UnplacedField = Omit<Field, "offset">;

export interface Placement {
  readonly fields: Field[];
  readonly layout: Layout;
}

const tagSize = 4;

function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

export const handleType: HandleType = {
  kind: "handle",
  layout: { size: handleSize, alignment: 8, handles: 1, arena: undefined, depth: 0 },
};

function descriptor(arena: ArenaUse | undefined, depth: number): Layout {
  return { size: 8, alignment: 4, handles: 0, arena, depth };
}

export function bufferType(kind: BufferType["kind"], bound: number): BufferType {
  return { kind, bound, layout: descriptor(chunk(BigInt(kind === "string" ? bound + 1 : bound), 1), 0) };
}

export function collectionType(kind: CollectionType["kind"], element: Type, bound: number): CollectionType {
  const { size, alignment, handles, arena, depth } = element.layout;
  const inner = repeated(arena, bound);
  const layout =
    kind === "array"
      ? { size: size * bound, alignment, handles: handles * bound, arena: inner, depth: depth + 1 }
      : descriptor(followedBy(chunk(BigInt(size) * BigInt(bound), alignment), inner), depth + 1);
  return { kind, element, bound, layout };
}

export function placeStruct(unplaced: readonly UnplacedField[], start = 0): Placement {
  let [end, alignment, handles, depth] = [start, 1, 0, 0];
  let arena: ArenaUse | undefined;
  const fields = unplaced.map(({ name, doc, span, type }) => {
    const offset = alignUp(end, type.layout.alignment);
    end = offset + type.layout.size;
    alignment = Math.max(alignment, type.layout.alignment);
    handles += type.layout.handles;
    depth = Math.max(depth, type.layout.depth);
    arena = followedBy(arena, type.layout.arena);
    return { name, doc, span, type, offset };
  });
  return { fields, layout: { size: alignUp(end, alignment), alignment, handles, arena, depth: depth + 1 } };
}

export function placeUnion(unplaced: readonly UnplacedField[]): Placement {
  const layouts = unplaced.map((member) => member.type.layout);
  const most = (key: "size" | "alignment" | "depth"): number => layouts.reduce((max, it) => Math.max(max, it[key]), 0);
  const alignment = Math.max(tagSize, most("alignment"));
  const arena = layouts.reduce<ArenaUse | undefined>((largest, layout) => larger(largest, layout.arena), undefined);
  return {
    fields: unplaced.map((member) => ({ ...member, offset: alignment })),
    layout: {
      size: alignUp(alignment + most("size"), alignment),
      alignment,
      handles: 0,
      arena,
      depth: most("depth") + 1,
    },
  };
}

export function isHandleArray(type: Type): boolean {
  const concrete = underlying(type);
  return concrete.kind === "array" && underlying(concrete.element).kind === "handle";
}

/** Handle parameters come first, so that the kernel finds them right after the header. */
export function placeMessage(unplaced: readonly UnplacedField[]): Message {
  const isFirst = ({ type }: UnplacedField): boolean => underlying(type).kind === "handle" || isHandleArray(type);
  const ordered = [...unplaced.filter(isFirst), ...unplaced.filter((parameter) => !isFirst(parameter))];
  const { fields, layout } = placeStruct(ordered, headerSize);
  return {
    parameters: layout.handles === 0 ? fields : fields.sort((a, b) => a.span.start - b.span.start),
    size: alignUp(layout.size, 8),
    arena: layout.arena?.[0] ?? 0n,
    handles: layout.handles,
  };
}

/** Where each handle of a message lies, in ascending order. */
export function handleOffsets({ parameters }: Message): number[] {
  function offsetsIn(type: Type, at: number): number[] {
    const concrete = underlying(type);
    if (concrete.layout.handles === 0) return [];
    if (concrete.kind === "struct") return concrete.fields.flatMap((field) => offsetsIn(field.type, at + field.offset));
    if (concrete.kind !== "array") return [at];
    const { element, bound } = concrete;
    return Array.from({ length: bound }, (_, index) => offsetsIn(element, at + index * element.layout.size)).flat();
  }
  return parameters.flatMap((parameter) => offsetsIn(parameter.type, parameter.offset)).sort((a, b) => a - b);
}
