// Interface files of a hundred lines and ten methods each, in IDL and in Protocol Buffers.
import { times } from "../support/measure.js";

const fields = [
  ["UInt32", "uint32"],
  ["SInt64", "sint64"],
  ["string<64>", "string"],
  ["bytes<128>", "bytes"],
  ["sequence<UInt32, 16>", "repeated uint32"],
  ["UInt8", "uint32"],
  ["UInt64", "uint64"],
];

function idlOf(index, methods) {
  const structs = times(methods, (at) => [
    `struct Record${at} {`,
    ...fields.map(([type], n) => `  ${type} field${n};`),
    "}",
  ]);
  const signatures = times(methods, (at) => `  Call${at}(in Record${at} record, out UInt32 status);`);
  return [`package Service${index}`, ...structs.flat(), "interface {", ...signatures, "}"].join("\n");
}

/** The record is the request itself, so the peer has one message less to generate for each method than we do. */
function protoOf(index, methods) {
  const messages = times(methods, (at) => [
    `message Record${at} {`,
    ...fields.map(([, type], n) => `  ${type} field${n} = ${n + 1};`),
    `} message Reply${at} { uint32 status = 1; }`,
  ]);
  const signatures = times(methods, (at) => `  rpc Call${at}(Record${at}) returns (Reply${at});`);
  return [
    `syntax = "proto3"; package service${index};`,
    ...messages.flat(),
    "service Service {",
    ...signatures,
    "}",
  ].join("\n");
}

export function schemasOf(files, methods) {
  const all = (extension, make) =>
    Object.fromEntries(times(files, (index) => [`Service${index}.${extension}`, make(index, methods)]));
  return { idl: all("idl", idlOf), proto: all("proto", protoOf) };
}
