// npm run bench [-- PART… --seconds N]: measures, prints, and rewrites the figures in docs/benchmarks.md.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { venvEntry } from '../dist/runtime/python.js';
import { solverChart } from './chart.js';
import { collisionFigures } from './collisions.js';
import { detourFigures } from './detours.js';
import { growthTable } from './growth.js';
import { measureMotion, motionTable } from './motion.js';
import { benchLatency, benchLoads, formatNodeFigures } from './node.js';
import { DOCS, publish, solverTable } from './report.js';
import { scaleTable } from './scale.js';
import { sequenceFigures } from './sequences.js';
import { measureSolvers } from './solvers.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '300' } },
});

const peersPython = async () =>
  join(await venvEntry('bench-peers', join(import.meta.dirname, 'requirements.txt')), 'bin/python3');

const collisionPython = async () =>
  join(
    await venvEntry('bench-collision-peers', join(import.meta.dirname, 'collision-requirements.txt')),
    'bin/python3',
  );

const PARTS = {
  async solvers() {
    const results = await measureSolvers(await peersPython());
    writeFileSync(join(DOCS, 'images/benchmarks.svg'), solverChart(results));
    return solverTable(results);
  },
  scale: scaleTable,
  growth: growthTable,
  motion: async () => motionTable(measureMotion(await peersPython())),
  sequences: async () => sequenceFigures(await peersPython()),
  collisions: async () => collisionFigures(await collisionPython()),
  detours: async () => detourFigures(await collisionPython()),
  latency: async () => formatNodeFigures({ latency: await benchLatency({}) }),
  load: async () => formatNodeFigures({ loads: await benchLoads({ seconds: Number(values.seconds) }) }),
};

const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown || !(Number(values.seconds) > 0)) {
  console.error(`Usage: npm run bench -- [${Object.keys(PARTS).join('] [')}] [--seconds N]`);
  process.exit(2);
}
const names = positionals.length > 0 ? positionals : Object.keys(PARTS);
if (names.length === 1) await publish(names[0], await PARTS[names[0]]());
else {
  // Each part gets a process of its own. In a shared one, its heap and its compiled code would slow the next.
  for (const name of names) {
    const args = [...process.execArgv, import.meta.filename, name, '--seconds', values.seconds];
    execFileSync(process.execPath, args, { stdio: 'inherit' });
  }
}
