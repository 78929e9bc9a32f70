// A seccomp filter for the system calls that reach past namespaces.
import { constants } from "node:os";

const { EPERM, ENOSYS } = constants.errno;

/** The numbers of a call on x64 and arm64. */
type Numbers = readonly [x64: number, arm64?: number];

interface Rule {
  readonly calls: Readonly<Record<string, Numbers>>;
  readonly errno: number;
  /** Without it, every call is refused. */
  readonly when?: { readonly argument: number; readonly test: number; readonly value: number };
}

const op = { load: 0x20, ifEqual: 0x15, ifAtLeast: 0x35, ifAnyBit: 0x45, give: 0x06 } as const;
const verdict = { allow: 0x7fff_0000, errno: 0x5_0000 } as const;
const offset = { call: 0, architecture: 4, arguments: 16 } as const;
const architectures: Partial<Record<string, { readonly id: number; readonly column: 0 | 1 }>> = {
  x64: { id: 0xc000_003e, column: 0 },
  arm64: { id: 0xc000_00b7, column: 1 },
};
/** From here on are the calls of the x32 interface, which would pass every rule. */
const firstForeignCall = 0x4000_0000;
const vsockFamily = 40;

/** A set-user-ID file in a writable folder would carry the user's rights to whoever runs it. */
function noSetId(argument: number, calls: Rule["calls"]): Rule {
  return { calls, errno: EPERM, when: { argument, test: op.ifAnyBit, value: 0o6000 } };
}

const rules: readonly Rule[] = [
  // Keyrings and the kernel's log are shared with the host, and a traced init could outlive its task.
  { calls: { add_key: [248, 217], request_key: [249, 218], keyctl: [250, 219], syslog: [103, 116] }, errno: EPERM },
  { calls: { ptrace: [101, 117], process_vm_writev: [311, 271] }, errno: EPERM },
  { calls: { perf_event_open: [298, 241], bpf: [321, 280], userfaultfd: [323, 282] }, errno: EPERM },
  // These take their arguments from memory, where no filter can look. Callers fall back on older calls.
  { calls: { io_uring_setup: [425, 425], openat2: [437, 437] }, errno: ENOSYS },
  { calls: { socket: [41, 198] }, errno: EPERM, when: { argument: 0, test: op.ifEqual, value: vsockFamily } },
  noSetId(1, { chmod: [90], fchmod: [91, 52], creat: [85], mknod: [133] }),
  noSetId(2, { open: [2], fchmodat: [268, 53], fchmodat2: [452, 452], mknodat: [259, 33] }),
  noSetId(3, { openat: [257, 56] }),
];

/** The jumps say how many instructions to skip. */
type Instruction = readonly [code: number, value: number, ifTrue?: number, ifFalse?: number];

function bodyOf({ errno, when }: Rule): Instruction[] {
  const refuse: Instruction = [op.give, verdict.errno | errno];
  if (when === undefined) return [refuse];
  const { argument, test, value } = when;
  return [[op.load, offset.arguments + 8 * argument], [test, value, 0, 1], refuse, [op.give, verdict.allow]];
}

/** A classic BPF program. Undefined for a processor whose numbers are not listed. */
export function systemCallFilter(): Uint8Array | undefined {
  const architecture = architectures[process.arch];
  if (architecture === undefined) return undefined;
  const unknown: Instruction = [op.give, verdict.errno | ENOSYS];
  const program: Instruction[] = [
    [op.load, offset.architecture],
    [op.ifEqual, architecture.id, 1, 0],
    unknown,
    [op.load, offset.call],
    [op.ifAtLeast, firstForeignCall, 0, 1],
    unknown,
  ];
  for (const rule of rules) {
    const body = bodyOf(rule);
    for (const call of Object.values(rule.calls).flatMap((numbers) => numbers[architecture.column] ?? []))
      program.push([op.ifEqual, call, 0, body.length], ...body);
  }
  program.push([op.give, verdict.allow]);
  const words = program.flatMap(([code, value, yes = 0, no = 0]) => [code | (yes << 16) | (no << 24), value]);
  return new Uint8Array(Uint32Array.from(words).buffer);
}
