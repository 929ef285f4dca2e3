// `npm run soak [-- first seed, last seed]`: the chaos test, over many seeds and gateways.
const { availableParallelism } = require('node:os');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { CHECKS } = require('./support/chaos-checks');
const { FLOORS } = require('./support/chaos-floors');
const { lineOfSeed } = require('./support/chaotic-line');
const { ChaoticSite } = require('./support/chaotic-site');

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

async function main([first = 1, last = process.argv.length > 2 ? first : SEEDS]) {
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
  process.exitCode = Number(failed > 0);
}

if (isMainThread) main(process.argv.slice(2).map(Number));
else failuresOf(workerData).then((failures) => parentPort.postMessage(failures));
