import { absolute } from "../files.js";
import type { ImageCall } from "../findings.js";
import type { Flow } from "../flow.js";
import type { State } from "../state.js";
import { byKeyword } from "../values.js";
import { after, type Handler, type Handlers } from "./handler.js";

const imageKeyword =
  /^(?:PERFCNT_KERNEL|(?:EINIT|KLOG)_ENTITY|EXTRA_XDL_DIR|CONNECTIONS_CFG|SECURITY_PSL|NO_AUTO_BLOB_CONTAINER|(?:QEMU|IMAGE|PACK|GINGER)_[A-Z_]+)$/;
const anyKeyword = (text: string): boolean => /^[A-Z][A-Z_]+$/.test(text);

function addImage(
  state: State,
  flow: Flow,
  call: Omit<ImageCall, "guard" | "span" | "folder" | "moment" | "copiesBefore">,
): void {
  const { span, folder } = state;
  state.findings.images.push({
    ...call,
    guard: flow.guard,
    span,
    folder,
    moment: state.moment(),
    copiesBefore: state.findings.copies.length,
  });
}

const image: Handler = (state, [target = "", ...args], flow) => {
  const groups = byKeyword(args, (text) => imageKeyword.test(text));
  // Keywords may arrive in a list that depends on a branch.
  const hidden = args.filter(
    (it) =>
      it.includes("\0") &&
      state.unknowns
        .possibleItems(it)
        .some((item) => /^(?:CONNECTIONS_CFG|SECURITY_PSL|GINGER_DEFINITIONS|EXTRA_XDL_DIR)$/.test(item)),
  );
  addImage(state, flow, {
    kind: "image",
    target,
    init: groups.get("CONNECTIONS_CFG")?.[0],
    policies: groups.get("SECURITY_PSL")?.slice(0, 1) ?? [],
    ginger: groups.get("GINGER_DEFINITIONS")?.join(" ") ?? "",
    includeFolders: groups.get("EXTRA_XDL_DIR") ?? [],
    others: hidden.join(""),
  });
};

function describe(
  state: State,
  flow: Flow,
  target: string,
  paths: readonly string[],
  module: string | undefined,
): void {
  const { findings, folder, span } = state;
  for (const path of paths) {
    const generated = findings.classes.findLast((it) => it.path === path);
    if (generated !== undefined) generated.prefix ??= module;
    findings.descriptions.push({ target, folder, path, module, guard: flow.guard, span });
  }
}

function buildFiles(keyword: string): Handler {
  return (state, args, flow) => {
    const start = args.indexOf(keyword);
    const paths = start < 0 ? [] : byKeyword(args.slice(start), anyKeyword).get(keyword);
    describe(state, flow, args[0] ?? "", paths ?? [], after(args, "NK_MODULE"));
  };
}

const addDescription: Handler = (state, [target = "", path = "", ...args], flow) =>
  describe(state, flow, target, [path], after(args, "NK_MODULE"));

function manager(defaultModule: string): Handler {
  return (state, args, flow) => {
    const name = after(args, "ENTITY");
    const prefix = (after(args, "NK_MODULE_NAME") ?? defaultModule).replaceAll("/", ".");
    if (name === undefined) return;
    const { span } = state;
    state.findings.classes.push({ name, prefix, kind: "opaque", hasPolicy: true, path: "", guard: flow.guard, span });
  };
}

export const sdkCommands: Handlers = {
  build_kos_qemu_image: image,
  build_kos_hw_image: image,
  add_kss_pal_qemu_tests(state, args, flow) {
    // The SDK makes an image of each file.
    for (const [index, path] of (byKeyword(args, anyKeyword).get("PSL_FILES") ?? []).entries()) {
      const target = `kos-qemu-image-PalTest${index}`;
      const ginger = after(args, "GINGER_DEFINITIONS") ?? "";
      const files = { init: undefined, policies: [path], includeFolders: [] };
      addImage(state, flow, { kind: "tests", target, ...files, ginger, others: "" });
    }
  },
  generate_edl_file(state, [name = "", ...args], flow) {
    const path = absolute(absolute(state.buildFolder, after(args, "OUTPUT_DIR") ?? ""), `${name}.edl`);
    const kind = args.includes("EDL_COMPONENTS") || args.includes("SECURITY") ? "opaque" : "empty";
    const prefix = after(args, "PREFIX");
    state.findings.classes.push({ name, prefix, kind, hasPolicy: false, path, guard: flow.guard, span: state.span });
    state.set("EDL_FILE", path);
  },
  nk_build_idl_files: buildFiles("IDL"),
  nk_build_cdl_files: buildFiles("CDL"),
  nk_build_edl_files: buildFiles("EDL"),
  add_nk_idl: addDescription,
  add_nk_cdl: addDescription,
  add_nk_edl: addDescription,
  create_execution_manager_entity: manager("execution_manager"),
  create_package_manager_entity: manager("kl/package_manager"),
};
