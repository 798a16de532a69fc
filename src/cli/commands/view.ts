import { realpath, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { clampToLimits, unitOf, type Joint } from '../../model/chain.js';
import { InputError, show } from '../../model/input-error.js';
import type { PageData } from '../../viewer/page-data.js';
import { parseJointValues } from '../numbers.js';
import { print, printError, printNote, printWarnings, writeOutputFile } from '../output.js';
import { addRobotOptions, loadOptionsFrom, type RobotFlags } from '../robot-options.js';

interface ViewFlags extends RobotFlags {
  joints?: string;
  port?: string;
  out?: string;
}

const HIGHEST_PORT = 65535;

const EXAMPLES = `
Examples:
  arm-ik view urdf/example_arm.urdf
  arm-ik view urdf/example_arm.urdf --out arm.html`;

export function register(program: Command): void {
  addRobotOptions(program.command('view'))
    .description('show the arm in a browser: drag its target, see every branch, play a move')
    .option('--joints <a,b,…>', 'the posture to open at')
    .option('--degrees', 'angles in these flags are in degrees')
    .addOption(new Option('--port <number>', 'the port on 127.0.0.1 (default: a free one)').conflicts('out'))
    .option('--out <file.html>', 'write the page as one self-contained file, and serve nothing')
    .addHelpText('after', EXAMPLES)
    .action(view);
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
  const { packMeshes } = await import('../../viewer/pack-meshes.js');
  const options = loadOptionsFrom(xacroArgs, flags);
  const { description, source } = await loadWithSource(robot, options);
  const { joints, degrees } = flags;
  const posture = joints === undefined ? undefined : parsePosture(joints, description.chain.joints, degrees);
  // A pipe is in no folder: paths in its text are meant from here.
  const file = (await stat(robot)).isFile() ? await realpath(robot) : resolve(basename(robot));
  const { meshes, notes } = await packMeshes(description.urdf, file);
  printWarnings([...description.warnings, ...notes]);
  // The page has room for the file's name, not for its path.
  const warnings = description.warnings.map((warning) => warning.replace(robot, () => basename(robot)));
  return {
    description: { ...description, file: undefined, srdf: undefined, warnings },
    options: { tool: options.tool, softLimits: options.softLimits },
    isTable: !isXml(source.text),
    joints: posture,
    meshes,
    notes,
  };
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
    if (await isSameFile(robot, flags.out)) {
      throw new InputError(
        '--out',
        `--out ${show(flags.out)} is the robot's own file. Name another, such as arm.html.`,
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
