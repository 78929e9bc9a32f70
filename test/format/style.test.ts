import { expect, test } from "vitest";
import { formatted } from "./support.js";

const long = (name) => name.padEnd(40, "x");

test.each([
  [
    "a.idl",
    "package  a . B;import C const UInt8 X=-1+~( 2<<3 ) typedef sequence < string<X>,2 >T struct S{T a T b};interface{M(in T a,)N ( )}",
    `package a.B
import C
const UInt8 X = -1 + ~(2 << 3);
typedef sequence<string<X>, 2> T;
struct S {
    T a;
    T b;
}
interface {
    M(in T a);
    N();
}
`,
  ],
  [
    "a.idl",
    `package A interface{M(in T ${long("a")},in T ${long("b")},out T c)}`,
    `package A
interface {
    M(
        in T ${long("a")},
        in T ${long("b")},
        out T c
    );
}
`,
  ],
  [
    "a.edl",
    "task class A;security B endpoints{a:I,b:I;}components{ }",
    "task class A\nsecurity B\nendpoints {\n    a : I\n    b : I\n}\ncomponents {}\n",
  ],
  [
    "a.psl",
    'execute : kl.core.Execute use a . _;request src = A,dst=B,{grant();}error{choice(f.query{sid:1,}){"a":grant() "b":x() y() _:{deny()}}}',
    `execute: kl.core.Execute
use a._
request src=A dst=B { grant () }
error {
    choice (f.query {sid : 1}) {
        "a" : grant ()
        "b" :
            x ()
            y ()
        _ : { deny () }
    }
}
`,
  ],
  [
    "a.psl",
    `request src=${long("A")} dst=${long("B")} method=C{assert(${long("a")}<-1&&!${long("b")}.[0]||${long("c")})}`,
    `request src=${long("A")}
        dst=${long("B")}
        method=C {
    assert (
        ${long("a")} < -1 &&
            !${long("b")}.[0] ||
        ${long("c")}
    )
}
`,
  ],
  [
    "a.psl",
    'audit profile p =\n{ 0 : // low\n  { base : { kss : ["denied"] } }\n, 1 : {}\n}',
    'audit profile p = {\n    0 : // low\n        {\n            base : { kss : ["denied"] }\n        },\n    1 : {}\n}\n',
  ],
  [
    "a.psl",
    'assert"t"{sequence{a< -execute dst=A;deny"no"a~ >b:e.M{x:1}a<~b:e.M{}a!Q}}',
    `assert "t" {
    sequence {
        a <- execute dst=A
        deny "no" a ~> b : e.M { x : 1 }
        a <~ b : e.M {}
        a ! Q
    }
}
`,
  ],
  [
    "a.goals",
    `goal"g"for a:A,b:B{request src = a,dst != ${long("B")} only after request src=${long("B")} when(x>1)}goal"h"{no flow from A to B except through C,D}`,
    `goal "g" for a : A, b : B {
    request src=a dst!=${long("B")}
    only after request src=${long("B")} when (x > 1)
}
goal "h" {
    no flow from A to B except through C, D
}
`,
  ],
  [
    "a.psl",
    "\n\n// head\n\n\n\nuse a._ // beside\nrequest { // opens\n\n/* a\n* b\n*/\ngrant()\n\n\n// last\n\n}\n// end",
    "// head\n\nuse a._ // beside\nrequest { // opens\n\n    /* a\n     * b\n     */\n    grant ()\n\n    // last\n}\n// end\n",
  ],
  ["a.psl", " \n\n", ""],
  [
    "a.psl.in",
    "use EDL app.@MAIN@\n  @INIT_EXTERNAL_ENTITIES@\naudit default=p @LEVEL@\nrequest dst=${X}{@RULES@}\nerror{x[1,\n@MORE@\n]}",
    "use EDL app.@MAIN@\n@INIT_EXTERNAL_ENTITIES@\naudit default = p @LEVEL@\nrequest dst=${X} { @RULES@ }\nerror {\n    x [\n        1,\n        @MORE@\n    ]\n}\n",
  ],
])("%s: case %#", (path, text, expected) => {
  expect(formatted(path, text)).toBe(expected);
  expect(formatted(path, expected)).toBe(expected);
});

test("a variable that shared its line is never left alone on one, where it would count as empty", () => {
  const text = formatted("a.psl.in", `request { x [${long("a")}, ${long("b")}, @LAST@, ${long("c")}] }`);
  expect(text).not.toMatch(/^\s*@LAST@,?$/m);
});
