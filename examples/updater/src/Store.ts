import { contextOf, createResource, type Handle, revokeHandle, Rights, serve, ServerError } from "nk-ts/runtime";
import { createStoreDispatcher, Files } from "../generated/Store.edl.js";

class StoredFile {
  data: Uint8Array = new Uint8Array();
}

/** The kernel vouches for the rights: a client cannot claim more than it was given. */
function open(handle: Handle, right: number): StoredFile {
  const file = contextOf(handle);
  if (file instanceof StoredFile && (handle.rights & right) !== 0) return file;
  throw new ServerError(undefined);
}

serve(
  createStoreDispatcher({
    files: {
      Create: async () => ({
        file: await createResource(Rights.transfer | Files.MayRead | Files.MayWrite, new StoredFile()),
      }),
      Write({ file, data }) {
        open(file, Files.MayWrite).data = data;
      },
      Read: ({ file }) => ({ data: open(file, Files.MayRead).data }),
      // The policy says who may remove a file.
      async Remove({ file }) {
        open(file, Files.MayRead);
        await revokeHandle(file);
      },
    },
  }),
);
