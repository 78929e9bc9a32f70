import { connect, DeniedError, type Handle, ServerError, TransportError } from "nk-ts/runtime";
import { createStoreProxy, Files } from "../generated/Store.edl.js";
import { createUpdaterProxy } from "../generated/Updater.edl.js";
import { createVerifierProxy } from "../generated/Verifier.edl.js";

const { files } = createStoreProxy(connect("store"));
const { verification } = createVerifierProxy(connect("verifier"));
const { installation } = createUpdaterProxy(connect("updater"));

// What a real downloader would fetch. The signature is that of the genuine image.
const genuine = new TextEncoder().encode("firmware 2.0");
const tampered = new TextEncoder().encode("firmware 2.0 with a back door");
const signature = Buffer.from(
  "v00ABQYit8uD9sIuSe5V8UqrD6w31as1KSY/Zt+jmRHqGi//0vkC+1k1YyZON+743fuL/ZzEkPzRTDN9g2Q2CA==",
  "base64",
);

async function download(data: Uint8Array): Promise<Handle> {
  const { file } = await files.Create();
  await files.Write({ file, data });
  return file;
}

async function mustFail(
  what: string,
  expected: new (...args: never[]) => Error,
  call: Promise<unknown>,
): Promise<void> {
  try {
    await call;
  } catch (failure) {
    if (!(failure instanceof expected)) throw failure;
    console.log(`${what}: ${failure.message}`);
    return;
  }
  throw new Error(`${what} should have failed`);
}

const bad = await download(tampered);
await mustFail("verifying a tampered image", ServerError, verification.Verify({ image: bad, signature }));
await mustFail("installing it anyway", DeniedError, installation.Install({ image: bad }));

const { verified } = await verification.Verify({ image: await download(genuine), signature });
console.log("the genuine image is verified");
await mustFail("changing it afterwards", DeniedError, files.Write({ file: verified, data: tampered }));
const writable = { handle: verified.handle, rights: Files.MayWrite };
await mustFail("claiming the right to write", DeniedError, files.Write({ file: writable, data: tampered }));

await installation.Install({ image: verified });
await mustFail("installing it again", TransportError, installation.Install({ image: verified }));
