// The robots and planning problems of ../shared/collision, for tests and the benchmark.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { hasShared, readShared, sharedPath } from './shared.js';

export const packages = sharedPath('collision/robots');

/** The entries of its index; none without the folder. */
export const collisionRobots = hasShared ? JSON.parse(readShared('collision/robots/index.json')) : [];
export const collisionRobot = (name) => collisionRobots.find((robot) => robot.name === name);
export const expectedOf = (robot) => JSON.parse(readShared('collision/expected', robot.expected));

/** Calls `use` with the path of the robot's URDF: in a temporary, unpacked copy where its meshes are stored gzipped. */
export async function withUrdf({ urdf }, use) {
  const folder = urdf.split('/')[0];
  const names = readdirSync(join(packages, folder), { recursive: true }).map((name) => join(folder, name));
  if (!names.some((name) => name.endsWith('.gz'))) return use(join(packages, urdf));
  const copy = mkdtempSync(join(tmpdir(), 'arm-ik-meshes-'));
  try {
    for (const name of names.filter((each) => statSync(join(packages, each)).isFile())) {
      const bytes = readFileSync(join(packages, name));
      mkdirSync(dirname(join(copy, name)), { recursive: true });
      writeFileSync(join(copy, name.replace(/\.gz$/, '')), name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
    }
    return await use(join(copy, urdf));
  } finally {
    rmSync(copy, { recursive: true });
  }
}

/** MotionBenchMaker's problems for `panda` or `ur5`. `enter` gives the scene one problem's obstacles, and no others. */
export async function openProblems({ loadArm, loadScene }, name) {
  const robot = collisionRobot(name);
  const [urdf, srdf] = [join(packages, robot.urdf), join(packages, robot.srdf)];
  const arm = await loadArm(urdf, { base: robot.base, tip: robot.tip });
  const scene = await loadScene(arm, { packages, srdf });
  const { problems } = JSON.parse(readShared('collision/problems', `${name}.json`));
  const { root } = expectedOf(robot);
  const enter = ({ obstacles }) => {
    for (const { id } of scene.obstacles) scene.remove(id);
    obstacles.forEach((obstacle, i) => scene.add({ ...obstacle, id: `obstacle ${i}`, frame: root }));
  };
  return { name, urdf, srdf, arm, scene, problems, enter };
}
