import { createPublicKey, verify } from "node:crypto";
import { connect, Rights, serve, ServerError } from "nk-ts/runtime";
import { createStoreProxy, Files } from "../generated/Store.edl.js";
import { createVerifierDispatcher } from "../generated/Verifier.edl.js";

const vendorKey = createPublicKey({
  format: "jwk",
  key: { kty: "OKP", crv: "Ed25519", x: "FVwzZJ9jRO0FfJuMdjnGlXbADxuMUfJWh8Ole5hv_Ag" },
});
const { files } = createStoreProxy(connect("store"));

serve(
  createVerifierDispatcher({
    verification: {
      async Verify({ image, signature }) {
        const { data } = await files.Read({ file: image });
        if (!verify(null, data, vendorKey, signature)) throw new ServerError(undefined);
        // A copy of the very bytes that were checked: the downloader can still change its own file.
        const { file } = await files.Create();
        await files.Write({ file, data });
        return { verified: { handle: file.handle, rights: Rights.transfer | Files.MayRead } };
      },
    },
  }),
);
