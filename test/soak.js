// `npm run soak`: 10,000 crashes, the long sabotages, and the chaos test over many seeds and gateways.
// `-- crashes`, `-- sabotages` or `-- <first seed> <last seed>` runs only that part.
const { availableParallelism } = require('node:os');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { runAndCheck, stormOf } = require('./crashes/crash-run');
const { CHECKS } = require('./support/chaos-checks');
const { FLOORS } = require('./support/chaos-floors');
const { lineOfSeed } = require('./support/chaotic-line');
const { ChaoticSite } = require('./support/chaotic-site');
const { assertCaught, SABOTAGES } = require('./support/sabotages');

const REQUESTS = 50_000;
const SEEDS = 200;
const CRASHES = 10_000;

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

async function runCrashes() {
  let [seed, crashes, failed] = [0, 0, 0];
  const fail = (error) => {
    console.log(error.message.slice(0, 1000));
    failed++;
  };
  while (crashes < CRASHES && failed < 20)
    await runAndCheck(stormOf(++seed)).then((chain) => (crashes += chain.crashes.length), fail);
  console.log(`${crashes} crashes in ${seed} runs: ${failed} runs failed.`);
  return failed;
}

async function main(args) {
  let failed;
  if (args.length === 0) failed = (await runCrashes()) + (await runSabotages()) + (await runSeeds(1, SEEDS));
  else if (args[0] === 'crashes') failed = await runCrashes();
  else failed = await (args[0] === 'sabotages' ? runSabotages() : runSeeds(...args.map(Number)));
  process.exitCode = Number(failed > 0);
}

if (isMainThread) main(process.argv.slice(2));
else failuresOf(workerData).then((failures) => parentPort.postMessage(failures));
