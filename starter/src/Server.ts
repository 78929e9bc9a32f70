import { serve } from "nk-ts/runtime";
import { createServerDispatcher } from "../generated/Server.edl.js";

serve(
  createServerDispatcher({
    greeter: {
      Greet: ({ name }) => ({ greeting: `Hello, ${name}` }),
    },
  }),
);
