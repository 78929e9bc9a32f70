// The random policies of the reference tests have every expression and rule. Here each decision is held against its term.
import { expect, test } from "vitest";
import { type EventMove, Runs } from "../../src/analysis/proof/runs/runs.js";
import { accepts } from "../../src/analysis/proof/solver/automata.js";
import { Solver } from "../../src/analysis/proof/solver/solver.js";
import type { MessagePart } from "../../src/analysis/proof/symbolic/message-part.js";
import { rewriteAll, Store } from "../../src/analysis/proof/symbolic/store.js";
import { and } from "../../src/analysis/proof/terms/logic.js";
import { Rewriter } from "../../src/analysis/proof/terms/rewrite.js";
import { constant } from "../../src/analysis/proof/terms/term.js";
import { palMessage } from "../../src/analysis/proof/traces/values.js";
import { Reporter } from "../../src/diagnostics/reporter.js";
import { createMemoryHost } from "../../src/index.js";
import { instantiate } from "../../src/operations/instantiate.js";
import { variantOf } from "../../src/policy/message-type.js";
import { encodeMessage } from "../../src/policy/pal/encode.js";
import { GivenValues } from "../../src/policy/pal/given.js";
import { Typer } from "../../src/policy/typer.js";
import { openProject } from "../../src/solution/open.js";
import { SourceFile } from "../../src/source/source-file.js";
import { parseCases } from "../../src/syntax/psl/parser.js";
import { filesOf } from "../reference/compare.js";
import { encode, randomFields, sids } from "../reference/messages.js";
import { createRandom } from "../reference/random.js";
import { randomPolicy } from "../reference/random-policy.js";
import { targets } from "../reference/world.js";
import { effort } from "../support/effort.js";

const policies = 3 * effort;
const firstSeed = Number(process.env.NK_TS_SEED ?? 0);

/** The value of each leaf that a message gives. A part that does not exist gets any. */
function bind(part: MessagePart, value, valueOf, found = new Map()) {
  if (value === undefined) return found;
  if (part.kind === "union")
    found.set(
      part.name,
      part.slots.findIndex(({ name }) => name in value),
    );
  else found.set(part.name, Array.isArray(value) ? value.length : value);
  for (const [name, field] of part.fields) bind(field, value[name], valueOf, found);
  for (const { index, part: item } of part.elements.values())
    bind(item, value[Number(valueOf(index, found))], valueOf, found);
  return found;
}

function encodeWitness({ type, message }: EventMove, witness) {
  const values = { valueOf: (term) => witness.valueOf(term), textOf: ({ name }) => witness.texts.get(name) };
  const [typer, variant] = [new Typer(new Reporter()), variantOf(type.kind)];
  const text = `security ${palMessage(message.root, values, () => undefined)}`;
  const [node] = parseCases(new SourceFile("", text), typer.reporter).declarations;
  const fields = new GivenValues(typer, () => 0).fields(node.message, type.method![variant].parameters, "", "");
  return encodeMessage(type.target.riid!, type.method!, variant, fields);
}

async function compare(seed: number, count: (fact: string) => void) {
  const random = createRandom(seed);
  const host = createMemoryHost(filesOf(randomPolicy(random)));
  const { policy } = openProject(["security.psl"], { host, includeDirs: ["."] }, false).solutions()[0].policy!;
  const runs = new Runs(policy);
  const { symbols } = runs;
  const module = (await instantiate(policy))();
  const state = new Store(symbols, [], true);
  const solver = new Solver();
  const kinds = runs.types.flatMap((type) => {
    const { kind, server, clients, target } = type;
    const [src, dst] = kind === "request" || kind === "execute" ? [clients[0], server] : [server, clients[0]];
    const isLike = ({ kind: other, names, riid, mid }) =>
      other === kind &&
      [names.src, names.dst].includes(server.className) &&
      names.interface === target.names.interface &&
      riid === target.riid &&
      mid === target.mid;
    const reference = kind === "execute" ? undefined : targets.find(isLike);
    return kind === "execute" || reference ? { type, reference, classes: [src.className, (dst ?? src).className] } : [];
  });
  // Events that the same bindings decide would crowd out the others.
  const byScopes = new Map(
    kinds.map((it) => [it.type.access.scopes.map((scope) => scope.sections[0].span.start).join(), it]),
  );

  for (let index = 0; index < 250; index++) {
    const { type, reference, classes } = random.pick([...byScopes.values()]);
    const [src, dst, values] = [random.pick(sids), random.pick(sids), randomFields(random, reference?.fields ?? {})];
    const store = new Store(symbols);
    let granted;
    const move = runs.move(type, ({ message }) => ((granted = runs.decide(type, { message, store }).granted), true));
    const inState = (leaf) => {
      if (leaf.kind === "cell") return state.read(leaf.family, leaf.keys);
      const value = { src, dst, "counts capacity": 1 }[leaf.name];
      return value === undefined ? undefined : constant(value);
    };
    const given = (found: Map<string, unknown>, room = 1) =>
      new Rewriter((leaf) => {
        if (leaf.kind !== "variable" || inState(leaf)) return inState(leaf);
        if (leaf.about === undefined)
          return constant((leaf.name.startsWith("room") ? room : (found.get(leaf.name) as bigint)) ?? 0);
        const bytes = Buffer.from((found.get(leaf.about.text.name) as string) ?? "");
        return constant(leaf.about.automaton ? Number(accepts(leaf.about.automaton, bytes)) : bytes.length);
      }, symbols);
    // An index may read a part that comes after its list, so the values take a few rounds to settle.
    let found = new Map();
    for (let round = 0; round < 4; round++) {
      const before = given(found);
      found = bind(move.message.root, values, (term) => before.int(term)["value"]);
    }
    const [from, to] = [
      module.subject(classes[0], src),
      module.subject(classes[1], type.kind === "security" ? src : dst),
    ];
    const ask = (bytes) =>
      type.kind === "execute"
        ? module.execute(from, to)
        : type.kind === "security"
          ? module.security(from, bytes)
          : module[type.kind === "request" ? "request" : "response"](from, to, bytes);
    const where = `seed ${seed}, event ${index}`;
    const isRoomFull = () => module.lastReason().kind === "rule-denied" && module.lastReason()["site"].method === "add";

    const open = new Rewriter(inState, symbols);
    const answer =
      reference && index % 3 === 0 && solver.solve(and(open.bool(granted), open.bool(move.message.consistency())));
    if (answer && typeof answer !== "string") {
      // The module must grant the solver's message, which then takes the place of the random one.
      const solved = new Rewriter(
        (leaf) => inState(leaf) ?? (leaf.kind === "variable" ? constant(answer.valueOf(leaf)) : undefined),
        symbols,
      );
      const isGranted = ask(encodeWitness(move, { valueOf: (term) => solved.int(term)["value"], texts: answer.texts }));
      expect(isGranted || isRoomFull(), `${where}: the witness`).toBe(true);
      if (isGranted) state.writes.push(...rewriteAll(store.writes, solved));
      count("witness");
      continue;
    }
    const isGranted = ask(reference && encode(reference, values));
    const [withRoom, without] = [given(found, 1), given(found, 0)];
    expect(isGranted, where).toBe((isRoomFull() ? without : withRoom).bool(granted));
    if (isGranted) expect(answer, where).not.toBe("impossible");
    if (isGranted) state.writes.push(...rewriteAll(store.writes, withRoom));
    count(answer || module.lastReason().kind);
    if (random.chance(0.03)) {
      module.release(src);
      state.release(constant(src), runs.symbolic.pools);
    }
  }
}

test(
  "terms say what the generated module decides, and it grants their witnesses",
  { timeout: 60_000 + policies * 5000 },
  async () => {
    const counts: Record<string, number> = {};
    for (let seed = firstSeed; seed < firstSeed + policies; seed++)
      await compare(seed, (fact) => (counts[fact] = (counts[fact] ?? 0) + 1));
    if (effort > 1) console.log(counts);
    expect(Object.keys(counts)).toEqual(
      expect.arrayContaining(["granted", "rule-denied", "expression-failed", "witness", "impossible"]),
    );
  },
);
