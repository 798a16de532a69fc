// The demo's process: starts a simulated arm and the node beside itself, and takes them on a tour over ROS.
import { loadArm } from '../../files/load-arm.js';
import { loadScene } from '../../files/load-scene.js';
import { InputError } from '../../model/input-error.js';
import { claimPrivateDomain } from '../core/private-domain.js';
import { runRosProgram } from '../core/run-program.js';
import { Narrator } from './narrator.js';
import { startPrograms } from './programs.js';
import type { DemoRequest } from './request.js';
import { planTour, type Tour } from './tour.js';
import { Tourist } from './tourist.js';
import { judge } from './verdict.js';

/** As a shell reports a command that Ctrl-C ended. */
const INTERRUPTED = 130;
const FAILED = 1;
const BAD_INPUT = 2;

const request = JSON.parse(process.argv[2]) as DemoRequest;
// The node keeps to the soft limits, so the tour must too.
const arm = await loadArm(request.robotFile, { ...request.options, softLimits: true });
const scene = request.scene && (await loadScene(arm, request.scene));
const tour = planOrExit();
const narrator = new Narrator(tour, request);

const domain = await claimPrivateDomain();
const confined = domain.confine(process.env);
for (const name of Object.keys(process.env)) if (!(name in confined)) delete process.env[name];
Object.assign(process.env, confined);

narrator.introduce(arm, scene, domain.id);
const programs = startPrograms(request, tour);
const ending = new AbortController();
for (const [name, program] of programs) {
  void program.exited.then(() => ending.abort(new Error(`The ${name} ended unexpectedly.`)));
}

let exitCode: number | undefined;
await runRosProgram({ name: 'arm_ik_demo', parameters: {}, argv: [] }, (node) => {
  // A reader that has had enough, such as `head`, ends the tour.
  process.stdout.on('error', () => node.exit(0));
  node.onShutdown(async () => {
    exitCode ??= INTERRUPTED;
    ending.abort();
    for (const program of programs.values()) await program.stop();
  });
  void takeTour(new Tourist(node, arm, ending.signal))
    .then((failures) => (exitCode ??= failures > 0 ? FAILED : 0))
    .catch((error: Error) => {
      if (exitCode === undefined) console.error(`\n${error.message}`);
      exitCode ??= FAILED;
    })
    .finally(() => node.exit(0));
});

for (const [name, program] of programs) {
  if (exitCode === FAILED) console.error(`\nWhat the ${name} logged:\n${program.output.trimEnd()}`);
}
process.exitCode = exitCode ?? FAILED;

function planOrExit(): Tour {
  try {
    return planTour(arm, scene);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`error: ${error.message}`);
    return process.exit(BAD_INPUT);
  }
}

/** Returns how many targets did not do as expected. */
async function takeTour(tourist: Tourist): Promise<number> {
  await tourist.connect();
  narrator.begin();
  let failures = 0;
  for (const stop of tour.stops) {
    narrator.announce(stop);
    const visit = await tourist.visit(stop, (answer) => narrator.moving(answer));
    const verdict = judge(stop, visit, tour.goalType, scene);
    narrator.conclude(stop, visit, verdict);
    if (!verdict.ok) failures++;
  }
  narrator.summarise(failures);
  return failures;
}
