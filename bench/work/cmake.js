// CMake projects of the two shapes that public ones have.
import { times } from "../support/measure.js";

const lines = (count, make) => times(count, make).join("\n");
const filler = (name) => lines(60, (i) => `/* Step ${i}. */\nint ${name}_${i}(int x) { return x * ${i} + 1; }`);

function policyOf(tasks) {
  const rules = lines(tasks - 1, (t) =>
    lines(6, (m) => {
      const [client, server] = [`app.T${t + 1}`, `app.T${t}`];
      return `request src=${client} dst=${server} endpoint=api method=M${m} { assert (message.x < ${m + 9}) }
response src=${server} dst=${client} endpoint=api method=M${m} { grant () }`;
    }),
  );
  return `use nk.base._\nuse nk.basic._\nuse EDL Einit\nuse EDL kl.core.Core\n${lines(tasks, (t) => `use EDL app.T${t}`)}
execute { grant () }\n${rules}\n`;
}

function taskFiles(t) {
  const connect = t === 0 ? "" : `Handle h = ServiceLocatorConnect(CHANNEL_${t - 1}); ServiceLocatorGetRiid(h, "api");`;
  return {
    [`resources/T${t}.edl`]: `task class app.T${t}\nendpoints { api : app.I${t} }\n`,
    [`resources/I${t}.idl`]: `package app.I${t}\ninterface {\n${lines(6, (m) => `M${m}(in UInt32 x, out UInt8 ok);`)}\n}\n`,
    [`t${t}/CMakeLists.txt`]: `project (T${t})\ninclude (platform/nk)\nproject_header_default ("STANDARD_GNU_11:YES")
if (SIMULATION)\n  set (PORT src/simulated.c)\nelse ()\n  set (PORT src/real.c)\nendif ()
add_executable (T${t} src/main.c src/work.c \${PORT})\nadd_dependencies (T${t} t${t}_edl)
target_compile_definitions (T${t} PRIVATE NAME="T${t}")\ntarget_link_libraries (T${t} \${vfs_CLIENT_LIB})\n`,
    [`t${t}/src/main.c`]: `#include <stdio.h>\n#include "channels.h"\n#include "work.h"\nint main(void) { ${connect} }\n`,
    [`t${t}/src/work.h`]: lines(60, (i) => `int work_${i}(int x);`),
    ...Object.fromEntries(["work", "simulated", "real"].map((it) => [`t${t}/src/${it}.c`, filler(it)])),
  };
}

/** Tasks in a chain, and a pair of files for each choice of two options. */
export function applicationOf(tasks) {
  const channel = (t) => (t === 0 ? "" : `\n  connections:\n  - { target: app.T${t - 1}, id: c${t - 1} }`);
  const init = `entities:\n${lines(tasks, (t) => `- name: app.T${t}${channel(t)}`)}\n@INIT_EXTERNAL_ENTITIES@\n`;
  const pairs = ["sim_on", "sim_off", "real_on", "real_off"].flatMap((name) => [
    [`einit/${name}.yaml.in`, init],
    [`einit/${name}.psl.in`, policyOf(tasks)],
  ]);
  const describe = (t) => `nk_build_idl_files (t${t}_idl NK_MODULE app IDL resources/I${t}.idl)
nk_build_edl_files (t${t}_edl IDL_TARGET t${t}_idl NK_MODULE app EDL resources/T${t}.edl)\nadd_subdirectory (t${t})`;
  return {
    "CMakeLists.txt": `cmake_minimum_required (VERSION 3.25)\nproject (app)\ninclude (platform)\ninitialize_platform ()
find_package (vfs REQUIRED)\ninclude_directories (include \${vfs_INCLUDE})\n${lines(tasks, describe)}\nadd_subdirectory (einit)\n`,
    "einit/CMakeLists.txt": `include (platform/image)
if (SIMULATION)\n  set (NAME sim)\nelse ()\n  set (NAME real)\nendif ()
if (SERVER)\n  string (APPEND NAME _on)\nelse ()\n  string (APPEND NAME _off)\nendif ()
build_kos_qemu_image (image CONNECTIONS_CFG \${NAME}.yaml.in SECURITY_PSL \${NAME}.psl.in)\n`,
    "include/channels.h": lines(tasks, (t) => `#define CHANNEL_${t} "c${t}"`),
    ...Object.fromEntries(pairs),
    ...Object.assign({}, ...times(tasks, taskFiles)),
  };
}

/** A small application inside a library, whose own build has hundreds of options and targets. */
export function portOf(targets) {
  const target = (i) => `option (WITH_${i} "" OFF)\nif (WITH_${i})
add_executable (tool${i}\n${lines(40, (file) => `  src/part${i}/a_source_file_${file}.cc`)})\nendif ()`;
  return {
    "CMakeLists.txt": `cmake_minimum_required (VERSION 3.25)\nproject (library)\n${lines(targets, target)}\n`,
    ...Object.fromEntries(times(targets * 10, (i) => [`src/part${i % targets}/a_source_file_${i}.cc`, ""])),
    ...Object.fromEntries(Object.entries(applicationOf(2)).map(([path, text]) => [`examples/kos/${path}`, text])),
  };
}
