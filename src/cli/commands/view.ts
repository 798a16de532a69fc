import { realpath, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import type { Scene } from '../../collision/scene.js';
import type { Description } from '../../description/description.js';
import { clampToLimits, unitOf, type Joint } from '../../model/chain.js';
import { InputError, show } from '../../model/input-error.js';
import type { PageData } from '../../viewer/page-data.js';
import { parseJointValues } from '../numbers.js';
import { print, printError, printNote, printWarnings, writeOutputFile } from '../output.js';
import { addRobotOptions, loadOptionsFrom, type RobotFlags } from '../robot-options.js';
import { addSceneOptions, sceneOptionsFrom, type SceneFlags } from '../scene-options.js';

interface ViewFlags extends RobotFlags, SceneFlags {
  joints?: string;
  port?: string;
  out?: string;
}

const HIGHEST_PORT = 65535;

const EXAMPLES = `
Examples:
  arm-ik view urdf/example_arm.urdf
  arm-ik view urdf/example_arm.urdf --scene urdf/scenes/example.yaml
  arm-ik view urdf/example_arm.urdf --out arm.html`;

export function register(program: Command): void {
  const command = addRobotOptions(program.command('view'))
    .description('show the arm in a browser: drag its target, see every branch, play a move')
    .option('--joints <a,b,…>', 'the posture to open at')
    .option('--degrees', 'angles in these flags are in degrees')
    .addOption(new Option('--port <number>', 'the port on 127.0.0.1 (default: a free one)').conflicts('out'))
    .option('--out <file.html>', 'write the page as one self-contained file, and serve nothing');
  addSceneOptions(command).addHelpText('after', EXAMPLES).action(view);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
  throw new InputError(
    '--port',
    `--port must be a whole number up to ${HIGHEST_PORT}, but is ${show(text)}.`,
  );
}

function parsePosture(text: string, joints: readonly Joint[], degrees?: boolean): number[] {
  const values = parseJointValues('--joints', text, joints, degrees);
  joints.forEach((joint, i) => {
    if (clampToLimits(joint, values[i]) === values[i]) return;
    const limits = `${joint.lower} to ${joint.upper} ${unitOf(joint)}`;
    throw new InputError(
      '--joints',
      `--joints puts ${show(joint.name)} at ${values[i]}; its limits are ${limits}.`,
    );
  });
  return values;
}

async function pageData(robot: string, xacroArgs: string[], flags: ViewFlags): Promise<PageData> {
  const { loadWithSource } = await import('../../files/load-arm.js');
  const { isXml } = await import('../../description/parse-description.js');
  const { pack, packMeshes } = await import('../../viewer/pack-meshes.js');
  const { packScene } = await import('../../viewer/pack-scene.js');
  const options = loadOptionsFrom(xacroArgs, flags);
  const { description, source } = await loadWithSource(robot, options);
  const { joints, degrees } = flags;
  const posture = joints === undefined ? undefined : parsePosture(joints, description.chain.joints, degrees);
  // A pipe is in no folder: paths in its text are meant from here.
  const file = (await stat(robot)).isFile() ? await realpath(robot) : resolve(basename(robot));
  const scene = await sceneFor(description, flags);
  const { meshes, notes: meshNotes } = await packMeshes(
    description.urdf,
    file,
    flags.packages?.map((each) => resolve(each)),
  );
  const notes = [...meshNotes, ...(scene?.warnings ?? [])];
  printWarnings([...description.warnings, ...notes]);
  // The page has room for a file's name, not for its path.
  const paths = [description.file, robot, flags.limits, flags.srdf, flags.scene].filter(
    (path) => path !== undefined,
  );
  const shorten = (note: string) =>
    paths.reduce((text, path) => text.replace(path, () => basename(path)), note);
  const warnings = description.warnings.map(shorten);
  return {
    description: { ...description, file: undefined, srdf: undefined, warnings },
    options: { tool: options.tool, softLimits: options.softLimits },
    isTable: !isXml(source.text),
    joints: posture,
    meshes,
    scene: scene && (await packScene(scene.snapshot(), pack)),
    notes: notes.map(shorten),
  };
}

async function sceneFor(description: Description, flags: SceneFlags): Promise<Scene | undefined> {
  const options = sceneOptionsFrom(flags);
  if (!options) return undefined;
  const [{ Arm }, { loadScene }] = await Promise.all([
    import('../../arm/arm.js'),
    import('../../files/load-scene.js'),
  ]);
  return loadScene(new Arm(description), options);
}

async function isSameFile(a: string, b: string): Promise<boolean> {
  const [first, second] = await Promise.all([a, b].map((path) => stat(path).catch(() => undefined)));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

async function view(robot: string, xacroArgs: string[], flags: ViewFlags): Promise<void> {
  const port = flags.port === undefined ? undefined : parsePort(flags.port);
  const { pageHtml, readBundle } = await import('../../viewer/page-html.js');
  let data = await pageData(robot, xacroArgs, flags);
  const bundle = await readBundle();

  if (flags.out !== undefined) {
    for (const [input, whose] of [
      [robot, "robot's own"],
      [flags.limits, 'limits'],
      [flags.srdf, 'SRDF'],
      [flags.scene, 'scene'],
    ]) {
      if (input === undefined || !(await isSameFile(input, flags.out))) continue;
      throw new InputError(
        '--out',
        `--out ${show(flags.out)} is the ${whose} file. Name another, such as arm.html.`,
      );
    }
    await writeOutputFile(flags.out, pageHtml(bundle, data));
    return printNote(`Wrote ${flags.out}`);
  }

  // The first visit gets what was just read. A reload shows the file as it is by then, unless it was a pipe.
  const canReread = (await stat(robot)).isFile();
  let visits = 0;
  const page = async () => {
    try {
      if (visits++ > 0 && canReread) data = await pageData(robot, xacroArgs, flags);
      return pageHtml(bundle, data);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      printError(error.message);
      return pageHtml(bundle, { ...data, error: error.message });
    }
  };
  const { servePage } = await import('../../viewer/server.js');
  const server = await servePage(page, port);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
  print(server.url);
  printNote('Open that address in a browser. Reload the page after editing the file; Ctrl-C stops.');
}
