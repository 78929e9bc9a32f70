import { expect, test } from "vitest";
import { diagnose } from "../support/compile.js";
import { door, faultsOf } from "./support.js";

const objects = `${door}
  policy object set : HashSet { type Entry = UInt32 config = {set_size : 1, pool_size : 1} }
  policy object starts : HashSet { type Entry = {from : UInt32} config = {set_size : 1, pool_size : 1} }
  policy object map : StaticMap { type Value = UInt8 config = {keys : {"k" : 0}, pool_size : 1} }
  policy object mic : Mic { config = ["low", "high"] }`;

test.each([
  ["grant (true)", "2:8 type-mismatch: expected `()`, found a Boolean"],
  ["assert (1)", "2:9 type-mismatch: expected a Boolean, found an integer"],
  ["assert ()", "2:8 type-mismatch: expected a Boolean, found `()`"],
  ['deny ("no")', "2:7 type-mismatch: expected a Boolean, found text"],
  ["permit ()", "2:1 unknown-method: the Base model has no method `permit`"],
  ["gate.init {sid : 1}", "2:1 unknown-object: unknown security model object `gate`"],
  ["assert (slot == 1)", "2:9 unknown-name: unknown name `slot`"],
  ["assert (grant ())", "2:9 wrong-role: `grant` is a rule, where an expression is expected"],
  ['re.match {text : "", pattern : ""}', "2:1 wrong-role: `re.match` is an expression, where a rule is expected"],
  [
    "assert (door.query {sid : 1})",
    "2:9 wrong-role: `door.query` is an expression for `choice`, where an expression is expected",
  ],
  [
    "choice (set.contains {sid : 1, entry : 1}) { true : grant () }",
    "2:9 wrong-role: `set.contains` is an expression, where an expression for `choice` is expected",
  ],
  [
    "choice (message.slot) { 1 : grant () }",
    "2:9 type-mismatch: expected a call of `select`, `query` or `query_level`, found another expression",
  ],
  ['assert ("a" == "a")', "2:9 type-mismatch: expected an integer or a Boolean, found text"],
  ["assert (true < false)", "2:9 type-mismatch: expected an integer, found a Boolean"],
  ["assert (true == 1)", "2:17 type-mismatch: expected a Boolean, found an integer"],
  ["assert (1 < 2 < 3)", "2:15 needs-parentheses: `<` and `<` cannot be combined without parentheses"],
  ["assert (!message.slot)", "2:10 type-mismatch: expected a Boolean, found `UInt32`"],
  ["assert (message.slot < 18446744073709551616)", "2:24 integer-overflow: 18446744073709551616 does not fit 64 bits"],
  ["assert (~(message.slot + 1) == 0)", "2:11 type-mismatch: expected an integer of a known width, found an integer"],
  ["assert (math.abs (message.slot) == 0)", "2:19 type-mismatch: expected a signed integer, found `UInt32`"],
  ["assert (math.abs (9223372036854775808) == 0)", "2:19 integer-overflow: 9223372036854775808 does not fit `SInt64`"],
  ["assert (math.uint16 (message.slot) == 0)", "2:22 type-mismatch: expected `UInt16` or narrower, found `UInt32`"],
  ["assert (math.uint64 (message.delta) == 0)", "2:22 type-mismatch: expected `UInt64` or narrower, found `SInt32`"],
  ["assert (math.sint64 (message.stamp) == 0)", "2:22 type-mismatch: expected `SInt64` or narrower, found `UInt64`"],
  [
    "assert (math.signedToUInt16 (message.delta) == 0)",
    "2:30 type-mismatch: expected `SInt16` or narrower, found `SInt32`",
  ],
  ["assert (bool.cond {if : true, then : true, else : 1})", "2:51 type-mismatch: expected a Boolean, found an integer"],
  ["assert (message.slot.low == 0)", "2:9 type-mismatch: expected a value with fields, found `UInt32`"],
  ["assert (message.slot.[0] == 0)", "2:9 type-mismatch: expected a list, an array or a sequence, found `UInt32`"],
  ['assert (re.match {text : message.slot, pattern : "a"})', "2:26 type-mismatch: expected text, found `UInt32`"],
  ["set_level (256)", "2:12 integer-overflow: 256 does not fit `UInt8`"],
  ["door.init {sid : message.stamp}", "2:18 type-mismatch: expected `UInt32` or narrower, found `UInt64`"],
  ["door.init {sid : -1}", "2:18 integer-overflow: -1 does not fit `UInt32`"],
  ["door.init {}", "2:11 missing-field: missing `sid`"],
  ['door.init {sid : 1, state : "open"}', "2:21 unknown-field: no field `state` in `{sid}`"],
  ["door.init {sid : 1, sid : 2}", "2:21 duplicate-name: duplicate field `sid`"],
  ['door.enter {sid : 1, state : "ajar"}', "2:30 unknown-value: unknown state `ajar`"],
  ['door.allow {sid : 1, states : "open"}', "2:31 type-mismatch: expected a list, found text"],
  ['choice (door.query {sid : 1}) { _ : grant () "ajar" : deny () }', "2:46 unknown-value: unknown state `ajar`"],
  ["set.add {sid : 1, entry : message.delta}", "2:27 type-mismatch: expected `UInt32` or narrower, found `SInt32`"],
  ['map.set {sid : 1, key : "k", value : 256}', "2:38 integer-overflow: 256 does not fit `UInt8`"],
  ['map.set {sid : 1, key : "x", value : 1}', "2:25 unknown-key: the table has no key `x`, so this always denies"],
  [
    "mic.execute {target : 1, image : (), level : (), levelR : ()}",
    "2:46 bad-config: `level` cannot be `()` when `image` is",
  ],
  [
    'mic.execute {target : 1, image : (), level : "top", levelR : ()}',
    "2:46 unknown-value: unknown integrity level `top`",
  ],
  [
    'mic.execute {target : 1, image : (), level : {degree : (), categories : ["net"]}, levelR : ()}',
    "2:74 unknown-value: unknown category `net`",
  ],
  [
    "mic.upgrade {source : 1, target : 2, container : (), driver : 1, level : ()}",
    "2:74 type-mismatch: expected a text literal, found `()`",
  ],
  ["mic.read {source : (), target : 1}", "2:20 type-mismatch: expected an integer, found `()`"],
])("the statement %s", (line, fault) =>
  expect(faultsOf(`request interface=lab.Store method=Put {\n${line}\n} ${objects}`)).toEqual([fault]),
);

test.each([
  [
    "Write { assert (size (message.data) == 0) }",
    "2:23 type-mismatch: expected a type that a policy can read, found `bytes<64>`",
  ],
  ["Read { door.init {sid : message.file} }", "2:25 type-mismatch: expected an integer, found `Handle`"],
  [
    'Find { assert (re.match {text : "a", pattern : message.name}) }',
    "2:48 type-mismatch: expected a text literal, found text",
  ],
  ["Batch { assert (message.key.id == 0) }", "2:29 unknown-field: no field `id` in `Key`"],
  [
    "Batch { starts.add {sid : 1, entry : message.ranges.[0]} }",
    "2:38 type-mismatch: expected `{from}`, found `Range`",
  ],
  ["Batch { starts.add {sid : 1, entry : message.key} }", "2:38 type-mismatch: expected `{from}`, found `Key`"],
])("the section %s", (line, fault) =>
  expect(faultsOf(`request interface=lab.Store method=\n${line} ${objects}`)).toEqual([fault]),
);

test.each([
  ["execute: lab.Store", "1:10 execute-interface: the execute interface must be `kl.core.Execute`, not `lab.Store`"],
  ["use nk.rbac._", "1:5 unknown-model: unknown security model `nk.rbac`"],
  ["policy object x : Rbac", "1:19 unknown-model: unknown security model `Rbac`"],
  ["policy object base : Base", "1:15 duplicate-name: duplicate security model object `base`"],
  ["policy object x : Base { config = 1 }", "1:26 unknown-field: no parameter `config` in the Base model"],
  ["policy object x : Mic", "1:15 missing-field: missing `config`"],
  ["policy object x : Mic { config = [] }", "1:34 bad-config: there must be at least one integrity level"],
  ['policy object x : Mic { config = ["a", "a"] }', "1:40 duplicate-name: duplicate integrity level `a`"],
  ["policy object x : HashSet { config = {set_size : 1, pool_size : 1} }", "1:15 missing-field: missing `type Entry`"],
  [
    "policy object x : HashSet { type Entry = Text config = {set_size : 1, pool_size : 1} }",
    "1:42 type-mismatch: expected an integer type, `Boolean`, or a tuple or dictionary of those, found `Text`",
  ],
  [
    "policy object x : HashSet { type Entry = UInt8 config = {set_size : 0, pool_size : 1} }",
    "1:69 bad-config: a size must be at least 1",
  ],
  [
    "policy object x : HashSet { type Entry = UInt8 config = {set_size : src_sid, pool_size : 1} }",
    "1:69 unknown-name: unknown name `src_sid`",
  ],
  [
    "policy object x : StaticMap { type Value = Boolean config = {keys : {}, pool_size : 1} }",
    "1:44 type-mismatch: expected an integer type, found `Boolean`",
  ],
  [
    'policy object x : StaticMap { type Value = UInt8 config = {keys : {"a" : 256}, pool_size : 1} }',
    "1:74 integer-overflow: 256 does not fit `UInt8`",
  ],
  [
    'policy object x : StaticMap { type Value = UInt8 config = {keys : {"a" : 1, [97] : 2}, pool_size : 1} }',
    "1:77 duplicate-name: duplicate key `a`",
  ],
  [
    'policy object x : Flow { type State = "a" | "b" config = {states : ["a"], initial : "a", transitions : {}} }',
    "1:68 bad-config: `states` lacks `b`, which the state type has",
  ],
  [
    'policy object x : Flow { type State = "a" config = {states : ["a"], initial : "b", transitions : {}} }',
    "1:79 unknown-value: unknown state `b`",
  ],
  [
    'policy object x : Flow { type State = "a" config = {states : ["a"], initial : "a", transitions : {"a" : ["b"]}} }',
    "1:106 unknown-value: unknown state `b`",
  ],
  ["task class lab.Server : lab.Client", "lab/classes.psl:8:9 duplicate-name: duplicate process class `lab.Server`"],
  ["audit default = loud 0", "1:17 unknown-profile: unknown audit profile `loud`"],
  ["audit profile empty = {}", "1:15 duplicate-name: duplicate audit profile `empty`"],
  ["audit profile p = {0 : {}, 0 : {}}", "1:28 duplicate-name: duplicate audit level `0`"],
  ["audit profile p = {0 : {math : {kss : []}}}", "1:25 not-auditable: `math` cannot be audited"],
  ['audit profile p = {0 : {base : {kss : ["allowed"]}}}', "1:40 unknown-value: unknown result `allowed`"],
  ["audit profile p = {0 : {base : {kss : [], omit : []}}}", "1:43 unknown-field: no field `omit` in `{kss}`"],
  ["audit profile p = {0 : {re : {emit : []}}}", "1:30 missing-field: missing `kss`"],
  ['audit profile p = {0 : {re : {kss : [], emit : ["find"]}}}', "1:49 unknown-value: unknown method `find`"],
  ['audit profile p = {0 : {door : {kss : [], omit : ["ajar"]}}}', "1:51 unknown-value: unknown state `ajar`"],
])("the declaration %s", (line, fault) => expect(faultsOf(`${line}\n${objects}`)).toEqual([fault]));

test.each([
  ["execute { grant () }", "a.psl:1:11 missing-include: `Base` is not included"],
  ['use nk.base._ policy object x : Mic { config = ["a"] }', "a.psl:1:33 missing-include: `Mic` is not included"],
  [
    "use nk.base._ execute { assert (1 < 2) }",
    "a.psl:1:35 missing-basic: this needs `nk.basic`, which the policy does not include",
  ],
])("the includes of %s", (line, fault) => expect(diagnose({ "a.psl": line })).toEqual([fault]));

test("a structure with just the fields of an entry is one", () =>
  expect(
    faultsOf(`policy object ranges : HashSet { type Entry = {to : UInt32, from : UInt64} config = {set_size : 1, pool_size : 1} }
    request interface=lab.Store method=Batch { ranges.add {sid : 1, entry : message.ranges.[0]} }`),
  ).toEqual([]));
