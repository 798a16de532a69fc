import { existsSync, realpathSync } from 'node:fs';
import type { Command } from 'commander';
import { FileError } from '../../description/file-error.js';
import { isXacroFile, readRobotSource } from '../../files/robot-source.js';
import { printWarnings, writeOutputFile } from '../output.js';
import { conventionOption, loadOptionsFrom, type RobotFlags } from '../robot-options.js';

const EXAMPLES = `
Examples:
  arm-ik convert urdf/scara.yaml
  arm-ik convert urdf/stanford.yaml --output stanford.urdf
  arm-ik convert ur.urdf.xacro name:=ur ur_type:=ur5e > ur5e.urdf`;

export function register(program: Command): void {
  program
    .command('convert')
    .description(
      'turn a DH table into a URDF with visuals, for RViz, ros2_control and Gazebo; or expand a xacro file',
    )
    .argument('<file>', 'a DH table in YAML, JSON or CSV, or a xacro file')
    .argument('[name:=value...]', 'arguments for a xacro file')
    .option('-o, --output <file>', 'write to this file instead of stdout')
    .addOption(conventionOption())
    .addHelpText('after', EXAMPLES)
    .action(convert);
}

async function convert(
  file: string,
  xacroArgs: string[],
  { output, convention }: RobotFlags & { output?: string },
): Promise<void> {
  const { isXml, parseDescription } = await import('../../description/parse-description.js');
  const source = await readRobotSource(file, loadOptionsFrom(xacroArgs, {}).xacroArgs);
  if (output !== undefined && existsSync(output) && realpathSync(output) === realpathSync(file)) {
    throw new FileError({ file }, '--output', 'The output would replace the file that it is made from.');
  }
  if (isXml(source.text) && !isXacroFile(file)) {
    throw new FileError({ file }, 'file', 'This is XML already; convert takes a DH table or a .xacro file.');
  }
  // An expansion is written unchecked: it is where to look up the line that a message about it names.
  const { urdf, warnings } = isXacroFile(file)
    ? { urdf: source.text, warnings: [] }
    : parseDescription(source.text, { fileName: file, convention });
  printWarnings([...source.warnings, ...warnings]);
  if (output === undefined) process.stdout.write(urdf);
  else await writeOutputFile(output, urdf);
}
