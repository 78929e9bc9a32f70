// The kernel's methods as far as they are known: those in a module that the vendor's compiler built, and those that
// `nk-ts run` asks about. Other SDK versions have others, so only a near miss is worth a warning.

/** Short names that several endpoints have. */
const verbs =
  "Accept Alloc Attach Close Connect Copy Create Detach Disconnect Drop Exit Free Listen Open Query Read Release " +
  "Resume Run Start Stop Suspend Terminate Wait Wake Write";

const byInterface: Readonly<Record<string, string>> = {
  VMM: "Allocate Commit Decommit Protect MdlCreate MdlCreateFromVm MdlGetSize MdlMap MdlClone",
  IO:
    "RegisterPort RegisterMmio RegisterDma RegisterIrq RevokeResource MapMem PermitPort AttachIrq DetachIrq EnableIrq " +
    "DisableIrq ModifyDma MapDma DmaGetInfo DmaGetPhysInfo BeginDma",
  Thread: "OpenCurrent SetPriority SetTls Sleep GetInfo GetAffinity SetAffinity SetSchedPolicy GetSchedPolicy",
  Handle: "Init Fini CreateUserObject SecurityConnect UidAlloc UidFree GetSidByHandle Revoke RevokeSubtree CreateBadge",
  Task:
    "LoadSeg VmReserve VmFree SetEntry LoadElfSyms LoadElfHdr SetEnv FreeSelfEnv GetExitInfo GetThreadContext " +
    "GetNextVmRegion TerminateAfterFreezing GetName GetPath GetInitialThreadPriority SetInitialThreadPriority " +
    "GetTasksList SetInitialThreadSchedPolicy ReseedAslr GetElfSyms TransferHandle GetPid NotifyReady",
  FS: "GetSize GetId Count GetFsSize",
  FSUnsafe: "Change",
  Time: "SetSystemTime SetSystemTimeAdj GetSystemTimeAdj",
  HAL: "GetEnv GetPrivReg SetPrivReg GetPrivRegRange SetPrivRegRange FlushCache DebugWrite",
  Profiler:
    "GetCoverageData FlushGcov FlushGcovFile ObjectGetStat SamplingStart SamplingStop SamplingRead " +
    "SamplingAddPidToList SamplingClearPidList LoadSegInfo UnloadSegInfo KcovAlloc KcovFree KcovStart KcovStop",
  IOMMU: "CreateDomain AttachToDomain DetachFromDomain",
  PM: "Request SetCpusOnline GetCpusOnline",
  Notice: "SubscribeToObject UnsubscribeFromEvent UnsubscribeFromObject GetEvent DropAndWake SetObjectEvent",
  IPC: "CreateSyncObject SetInterrupt ClearInterrupt",
  Efi: "GetTime SetTime GetVariable GetNextVariableName SetVariable QueryVariableInfo ResetSystem",
};

/** For the last part of an interface's name, or for any interface. */
export function kernelMethods(served: string | undefined): string[] {
  const own = Object.entries(byInterface).flatMap(([name, methods]) => ((served ?? name) === name ? methods : []));
  return [...own, verbs].join(" ").split(" ");
}
