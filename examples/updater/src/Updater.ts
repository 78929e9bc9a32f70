import { connect, serve } from "nk-ts/runtime";
import { createStoreProxy } from "../generated/Store.edl.js";
import { createUpdaterDispatcher } from "../generated/Updater.edl.js";

const { files } = createStoreProxy(connect("store"));

serve(
  createUpdaterDispatcher({
    installation: {
      // There is no check here: the policy lets only a verified image through.
      async Install({ image }) {
        const { data } = await files.Read({ file: image });
        console.log(`installed "${new TextDecoder().decode(data)}"`);
        await files.Remove({ file: image });
      },
    },
  }),
);
