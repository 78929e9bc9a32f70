import { expect, test } from "vitest";
import { faultsOf } from "./support.js";

test.each([
  [
    "execute interface=lab.Store { grant () }",
    "1:9 selector-not-allowed: `execute` events take no `interface` selector",
  ],
  [
    "execute component=lab.Shelf { grant () }",
    "1:9 selector-not-allowed: `execute` events take no `component` selector",
  ],
  ["execute endpoint=front { grant () }", "1:9 selector-not-allowed: `execute` events take no `endpoint` selector"],
  ["execute method=start { grant () }", "1:16 selector-mismatch: no method `start` in `kl.core.Execute`"],
  ["security dst=lab.Server { grant () }", "1:10 selector-not-allowed: `security` events take no `dst` selector"],
  [
    "security component=lab.Shelf { grant () }",
    "1:10 selector-not-allowed: `security` events take no `component` selector",
  ],
  ["security endpoint=front { grant () }", "1:10 selector-not-allowed: `security` events take no `endpoint` selector"],
  [
    "request method=Put { grant () }",
    "1:16 selector-needs: the `method` selector needs `endpoint`, `interface` or `component` beside it",
  ],
  [
    "response src=lab.Server method=Put { grant () }",
    "1:32 selector-needs: the `method` selector needs `endpoint`, `interface` or `component` beside it",
  ],
  [
    "error method=Put { grant () }",
    "1:14 selector-needs: the `method` selector needs `endpoint`, `interface` or `component` beside it",
  ],
  [
    "request src=lab.Server endpoint=front { grant () }",
    "1:33 selector-needs: the `endpoint` selector needs `dst` beside it",
  ],
  [
    "response dst=lab.Server endpoint=front { grant () }",
    "1:34 selector-needs: the `endpoint` selector needs `src` beside it",
  ],
  [
    "error dst=lab.Server endpoint=front { grant () }",
    "1:31 selector-needs: the `endpoint` selector needs `src` beside it",
  ],
  ["request source=Einit { grant () }", "1:9 unknown-selector: unknown selector `source`"],
  ["request src=lab.Sever { deny () }", "1:13 unknown-class: unknown process class `lab.Sever`"],
  [
    "request src=Einit { match src=lab.Client { deny () } }",
    "1:31 selector-conflict: `src` cannot be both `Einit` and `lab.Client`",
  ],
  ["request dst=lab.Server endpoint=store { deny () }", "1:33 selector-mismatch: no endpoint `store` in `lab.Server`"],
  [
    "request dst=lab.Client interface=lab.Store { deny () }",
    "1:34 selector-mismatch: no interface `lab.Store` in `lab.Client`",
  ],
  [
    "request interface=lab.Control { deny () }",
    "1:19 selector-mismatch: no interface `lab.Control` in any process class of this policy",
  ],
  ["request interface=lab.Store method=Start { deny () }", "1:36 selector-mismatch: no method `Start` in `lab.Store`"],
  [
    "request dst=lab.Server endpoint=front component=lab.Shelf { deny () }",
    "1:49 selector-mismatch: no component `lab.Shelf` in `front`",
  ],
  [
    "request dst=lab.Server { match endpoint=front { match method=Get { deny () } } }",
    "1:62 selector-mismatch: no method `Get` in `front`",
  ],
  [
    "security src=lab.Server method=middle.Start { deny () }",
    "1:32 selector-mismatch: no security method `middle.Start` in `lab.Server`",
  ],
  [
    "security interface=lab.Store { deny () }",
    "1:20 selector-mismatch: no security interface `lab.Store` in any process class of this policy",
  ],
  ["security { assert (dst_sid == 1) }", "1:20 no-dst-sid: a `security` event has no `dst_sid`"],
  [
    "request interface=lab.Store { assert (message.slot == 1) }",
    "1:39 ambiguous-message: `message` has no single type here",
  ],
  [
    "response interface=lab.Store method=Put { assert (message.slot == 1) }",
    "1:59 unknown-field: no parameter `slot` in the response of `Put`",
  ],
  ["execute { assert (message.slot == 1) }", "1:27 unknown-field: no parameter `slot` in an `execute` event"],
  [
    "request dst=kl.core.Core endpoint=vmm.VMM method=Allocate { assert (message.size == 1) }",
    "1:69 needs-sdk: cannot read `message` without the description of `kl.core.VMM`",
  ],
  [
    'execute { choice (re.select {text : ""}) { _ : { match src=Einit { grant () } } } }',
    "1:50 misplaced-statement: `match` cannot stand in an arm of `choice`",
  ],
  [
    "execute { audit empty audit empty grant () }",
    "1:23 misplaced-statement: a second audit profile cannot stand in one section",
  ],
])("%s is refused", (line, fault) => expect(faultsOf(line)).toEqual([fault]));

test.each([
  "execute method=main, src=Einit dst = lab.Server { grant() }",
  "request endpoint=front { match dst=lab.Server { grant () } }",
  "request method=Put { match component=lab.Shelf { assert (message.slot == 1) } }",
  "security interface=lab.Control method=left.Set { assert (message.value == 1) }",
])("%s is accepted", (line) => expect(faultsOf(line)).toEqual([]));

test("`message` is refused where one method name has two types", () => {
  const other = {
    "Other.edl": "task class Other security Levels",
    "Levels.idl": "package Levels interface { Set(in UInt8 value); }",
  };
  const binding = (selectors: string) => `use EDL Other security ${selectors} { assert (message.value == 1) }`;
  expect(faultsOf(binding("method=Set"), other)).toEqual(["1:45 ambiguous-message: `message` has no single type here"]);
  expect(faultsOf(binding("src=Other method=Set"), other)).toEqual([]);
});

test.each([
  [
    "request interface=lab.Stor { match dst=lab.Server { grant () } match dst=lab.Client { grant () } }",
    "1:19 selector-mismatch",
  ],
  ["request { assert (message.slot == 1) assert (message.delta == 1) }", "1:19 ambiguous-message"],
  [`execute { ${'assert (re.match {text : "", pattern : "("}) '.repeat(2)} }`, "1:50 bad-regex"],
])("%s has one fault", (text, fault) => {
  expect(faultsOf(text).map((line) => line.split(": ")[0])).toEqual([fault]);
});
