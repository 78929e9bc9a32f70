import { createPublicKey, generateKeyPairSync, sign } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { serve } from "nk-ts/runtime";
import { createKeysDispatcher } from "../generated/Keys.edl.js";

// nk.config.yaml opens `state` to this task alone.
const file = "state/key.pem";
if (!existsSync(file)) {
  const { privateKey } = generateKeyPairSync("ed25519");
  writeFileSync(file, privateKey.export({ type: "pkcs8", format: "pem" }), { mode: 0o600 });
}
const key = readFileSync(file, "utf8");

serve(
  createKeysDispatcher({
    signing: {
      Sign: ({ text }) => ({ signature: sign(null, Buffer.from(text), key) }),
      PublicKey: () => ({ pem: String(createPublicKey(key).export({ type: "spki", format: "pem" })) }),
      // The store would answer anyone. The policy is what keeps the key in.
      Export: () => ({ pem: key }),
    },
  }),
);
