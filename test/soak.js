// `npm run soak [-- first seed, last seed]`: the chaos test, over many seeds and gateways.
// Without seeds it runs the long sabotages as well, and `npm run soak -- sabotages` runs only those.
const { availableParallelism } = require('node:os');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { CHECKS } = require('./support/chaos-checks');
const { FLOORS } = require('./support/chaos-floors');
const { lineOfSeed } = require('./support/chaotic-line');
const { ChaoticSite } = require('./support/chaotic-site');
const { assertCaught, SABOTAGES } = require('./support/sabotages');

const REQUESTS = 50_000;
const SEEDS = 200;

async function failuresOf(seed) {
  const site = await new ChaoticSite(lineOfSeed(seed)).run(REQUESTS);
  return Object.entries({ ...CHECKS, ...FLOORS }).flatMap(([name, check]) => {
    try {
      check(site);
      return [];
    } catch (error) {
      return `${JSON.stringify(lineOfSeed(seed))} fails "${name}": ${error.message.slice(0, 500)}`;
    }
  });
}

async function runSeeds(first, last = first) {
  let [next, failed] = [first, 0];
  const work = async () => {
    while (next <= last) {
      const worker = new Worker(__filename, { workerData: next++ });
      const failures = await new Promise((resolve, reject) =>
        worker.on('message', resolve).on('error', reject),
      );
      await worker.terminate();
      failures.forEach((failure) => console.log(failure));
      failed += Number(failures.length > 0);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  console.log(`${last - first + 1} seeds of ${REQUESTS} requests each: ${failed} failed.`);
  return failed;
}

async function runSabotages() {
  const sabotages = SABOTAGES.filter(({ run }) => run.isLong);
  let failed = 0;
  for (const sabotage of sabotages) {
    await assertCaught(sabotage).catch((error) => {
      console.log(`"${sabotage.check}" if ${sabotage.fault}: ${error.message.slice(0, 500)}`);
      failed++;
    });
  }
  console.log(`${sabotages.length} sabotages: ${failed} not caught.`);
  return failed;
}

async function main(args) {
  let failed;
  if (args.length === 0) failed = (await runSabotages()) + (await runSeeds(1, SEEDS));
  else failed = await (args[0] === 'sabotages' ? runSabotages() : runSeeds(...args.map(Number)));
  process.exitCode = Number(failed > 0);
}

if (isMainThread) main(process.argv.slice(2));
else failuresOf(workerData).then((failures) => parentPort.postMessage(failures));
