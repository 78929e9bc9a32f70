import type { Command } from "../../../syntax/cmake/ast.js";
import type { State } from "../state.js";

/** CMake's and the SDK's commands that set no variable. */
const harmless =
  /^(?:add_(?:compile_\w+|link_options|custom_command|definitions|test|kpa_\w+|project_documentation_\w+)|target_(?:compile_\w+|link_(?:options|directories)|precompile_headers)|set_(?:source_files|tests|directory)_properties|set_target_compiler_flags_default|cmake_(?:minimum_required|print_\w+)|link_(?:directories|libraries)|enable_\w+|install|export|mark_as_advanced|source_group|define_property|remove_definitions|initialize_platform|project_\w*header_default|platform_target_force_static|build_sd_image)$/;

export function isHarmless(name: string): boolean {
  return harmless.test(name);
}

/** Which arguments name the results, for commands where that is known. */
function resultsOf(name: string, args: readonly string[]): readonly string[] {
  if (name === "execute_process") return args.filter((_, index) => args[index - 1]?.endsWith("_VARIABLE"));
  if (/^(?:find_(?:file|library|path|program)|get_\w+_property|site_name)$/.test(name)) return args.slice(0, 1);
  return args;
}

/** A command that is not evaluated may have set any variable that it names. */
export function skip(state: State, command: Command, args: readonly string[]): void {
  // As in `FILES ${FILES}`, where the name is a keyword.
  const isPassed = (name: string): boolean => command.args.some(({ text }) => text === `\${${name}}`);
  const names = resultsOf(command.name, args).filter((it) => /^[A-Za-z_][\w-]*$/.test(it) && !isPassed(it));
  const isSearch = command.name.startsWith("find_");
  for (const name of names) {
    if (!(isSearch && state.context.defines.has(name))) state.set(name, state.unknown());
  }
  if (command.name !== "cmake_language") return;
  for (const [name] of args.join(" ").matchAll(/(?<=\b(?:un)?set\s*\(\s*)\w+/gi)) state.set(name, state.unknown());
}
