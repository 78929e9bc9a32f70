/** Scripts, each with the values that it leaves in `a` to `d`. Real CMake is held to the same values. */
export const examples: [string, Record<string, string>][] = [
  ['SeT (a x "y z" [=[\n${b}]]]=] #[[ no\n ]] w) # set (b 1)', { a: "x;y z;${b}]];w" }],
  ['set (a "one \\\ntwo\\n\\"\\$\\;")\nset (b x\\ y\\;z)', { a: 'one two\n"$\\;', b: "x y;z" }],
  ['set (a -Dk="v w" $(make) (in (ner)) "q""r")', { a: '-Dk="v w";$(make);(;in;(;ner;););q;r' }],
  ["set (n_1 deep)\nset (i 1)\nset (a ${n_${i}} $ {i} $i)", { a: "deep;$;{i};$i" }],
  [
    'set (l "x;;[y;z];w")\nlist (LENGTH l a)\nset (b ${l})\nlist (GET l -2 0 c)',
    { a: "4", b: "x;[y;z];w", c: "[y;z];x" },
  ],
  [
    'set (a 1 CACHE STRING "")\nset (a 2 CACHE STRING "")\nset (b 3 CACHE STRING "" FORCE)\nset (b 4)\nset (c $CACHE{b})',
    { a: "1", b: "4", c: "3" },
  ],
  ['set (a 1 CACHE INTERNAL "")\nset (a 2)\nunset (a)\nset (ENV{NK_X} e)\nset (b $ENV{NK_X})', { a: "1", b: "e" }],
  [
    "function (f x)\nset (a ${ARGC} ${x} ${ARGV1} ${ARGN} PARENT_SCOPE)\nset (b ${a} PARENT_SCOPE)\nset (c 1)\nendfunction ()\nf (p q r)",
    { a: "3;p;q;q;r" },
  ],
  [
    "macro (m x)\nif (x)\nset (a var)\nendif ()\nset (b ${x} ${ARGN})\nreturn ()\nendmacro ()\nfunction (f)\nm (1 2)\nset (c 1 PARENT_SCOPE)\nendfunction ()\nf ()",
    {},
  ],
  [
    "function (f)\nset (a old PARENT_SCOPE)\nendfunction ()\nfunction (f)\n_f ()\nset (b ${a} PARENT_SCOPE)\nendfunction ()\ncmake_language (CALL f)",
    { b: "old" },
  ],
  ["function (f)\nblock ()\nset (a 1)\nset (b 1)\nreturn (PROPAGATE a)\nendblock ()\nendfunction ()\nf ()", { a: "1" }],
  ["foreach (i RANGE 5 1 -2)\nlist (APPEND a ${i})\nendforeach ()\nset (b ${i})", { a: "5;3;1" }],
  [
    "set (x 1 2)\nset (y p)\nforeach (i j IN ZIP_LISTS x y)\nstring (APPEND a ${i}${j})\nendforeach ()\nforeach (k IN ZIP_LISTS x y)\nstring (APPEND b ${k_0})\nendforeach ()",
    { a: "1p2", b: "12" },
  ],
  [
    'set (a 0)\nwhile (a LESS 9)\nmath (EXPR a "${a} + 1")\nif (a EQUAL 2)\ncontinue ()\nelseif (a GREATER 3)\nbreak ()\nendif ()\nlist (APPEND b ${a})\nendwhile ()',
    { a: "4", b: "1;3" },
  ],
  ["if (1 OR 0 AND 0)\nset (a 1)\nendif ()\nif (1 OR (0 AND 0))\nset (b 1)\nendif ()", { b: "1" }],
  [
    'set (x y)\nif ("x" STREQUAL y)\nset (a 1)\nendif ()\nif (x STREQUAL y)\nset (b 1)\nendif ()\nif ("x")\nset (c 1)\nendif ()',
    { b: "1" },
  ],
  [
    'if (v1.22 MATCHES "([0-9])\\\\.([0-9]+)")\nset (a ${CMAKE_MATCH_2} ${CMAKE_MATCH_COUNT})\nendif ()\nif (d MATCHES "\\\\d")\nset (b 1)\nendif ()',
    { a: "22;2", b: "1" },
  ],
  [
    'math (EXPR a "-7 / 2 + 7 % 4 * (1 << 3) | ~-1")\nmath (EXPR b "255" OUTPUT_FORMAT HEXADECIMAL)',
    { a: "21", b: "0xff" },
  ],
  [
    "string (SUBSTRING abcdef 2 -1 a)\nstring (REPEAT ab 2 b)\nstring (JOIN - c x y)\nstring (COMPARE NOTEQUAL x y d)",
    { a: "cdef", b: "abab", c: "x-y", d: "1" },
  ],
  [
    'set (x 1)\nstring (CONFIGURE [[@x@ ${x}]] a)\nstring (CONFIGURE [[@x@ ${x}]] b @ONLY)\nstring (REGEX REPLACE "^a" "" c aab)',
    { a: "1 1", b: "1 ${x}", c: "b" },
  ],
  [
    "set (a c a b)\nlist (INSERT a -1 n)\nlist (REMOVE_AT a 0)\nlist (SUBLIST a 1 5 b)\nlist (SORT a ORDER DESCENDING)",
    { a: "n;b;a", b: "n;b" },
  ],
  [
    'set (l x y)\nlist (TRANSFORM l PREPEND src/ OUTPUT_VARIABLE a)\nlist (TRANSFORM l TOUPPER AT -1 OUTPUT_VARIABLE b)\nlist (TRANSFORM l REPLACE "(x)" "\\\\1\\\\1" OUTPUT_VARIABLE c)',
    { a: "src/x;src/y", b: "x;Y", c: "xx;y" },
  ],
  [
    'cmake_parse_arguments (P "F;G" "O;N" M u F O 1 2 M x y N)\nset (a ${P_F} ${P_G} ${P_O})\nset (b ${P_M})\nset (c ${P_UNPARSED_ARGUMENTS})\nset (d ${P_KEYWORDS_MISSING_VALUES})',
    { a: "TRUE;FALSE;1", b: "x;y", c: "u;2", d: "N" },
  ],
  [
    'function (f x)\ncmake_parse_arguments (PARSE_ARGV 1 P "" O M)\nset (a "${P_O}" PARENT_SCOPE)\nset (b "${P_M}" PARENT_SCOPE)\nendfunction ()\nf (O O "1;2" M "3;4" 5)',
    { a: "1;2", b: "3\\;4;5" },
  ],
  [
    "get_filename_component (a ../x/./y ABSOLUTE BASE_DIR /p/q)\nfile (RELATIVE_PATH b /p/q /p/r/s)\nset (p /u/v.w.x)\ncmake_path (GET p STEM c)\ncmake_path (APPEND p y OUTPUT_VARIABLE d)",
    { a: "/p/x/y", b: "../r/s", c: "v", d: "/u/v.w.x/y" },
  ],
  [
    'set_property (GLOBAL APPEND PROPERTY p x)\nset_property (GLOBAL APPEND PROPERTY p y)\nget_property (a GLOBAL PROPERTY p)\nset (b "x y")\nseparate_arguments (b)',
    { a: "x;y", b: "x;y" },
  ],
  ['option (a "" ON)\nset (b x)\noption (b "" ON)\nif (a)\nset (c 1)\nendif ()', { a: "ON", b: "x", c: "1" }],
];
