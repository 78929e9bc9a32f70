// Runs one contender. Its function prepares the work and returns a batch, which checks every result and returns how
// many operations it did.
const [module, name, parameters] = JSON.parse(process.argv[2]);
const roundMs = Number(process.argv[3]);
const batch = await (await import(`../contenders/${module}.js`))[name](parameters);

async function round() {
  const start = performance.now();
  let operations = 0;
  while (performance.now() - start < roundMs) operations += await batch();
  return (operations / (performance.now() - start)) * 1000;
}

for (let warmUp = 0; warmUp < 3; warmUp++) await round();
process.on("message", async () => process.send(await round()));
process.on("disconnect", () => process.exit());
process.send("ready");
