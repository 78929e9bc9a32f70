import { kernelClass } from "./event.js";
import type { EndpointRow, PolicyTables } from "./tables.js";

/** In RIID order, but for the last, whose RIID is not known. `x.Y` has the interface `kl.core.Y`. */
const names = (
  "vmm.VMM io.IO thread.Thread handle.Handle task.Task sync.Sync fs.FS fs.FSUnsafe time.Time hal.HAL " +
  "xhcidbg.XHCIDBG audit.Audit profiler.Profiler iommu.IOMMU cm.CM pm.PM notice.Notice ipc.IPC efi.Efi"
).split(" ");

/** The endpoints of the kernel, where the SDK does not describe it. */
export const kernelEndpoints = names.map((name, at) => ({
  name,
  riid: at < names.length - 1 ? at : undefined,
  interface: name.replace(/^\w+/, "kl.core"),
}));

/** They are the same for every policy, so a module leaves them out of its tables. */
export function withKernelEndpoints<Tables extends PolicyTables>(tables: Tables): Tables {
  const first = tables.interfaces.length;
  const endpoints = kernelEndpoints.map(({ name, riid = -1 }, at): EndpointRow => [name, first + at, riid]);
  return {
    ...tables,
    classes: tables.classes.map((row) => (row.name === kernelClass ? { ...row, endpoints } : row)),
    interfaces: [...tables.interfaces, ...kernelEndpoints.map((it) => ({ name: it.interface }))],
  };
}
