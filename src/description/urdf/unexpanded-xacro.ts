// ROS's readers skip xacro's tags. That is harmless where the tags only define things that nothing uses, and
// gives another robot where they would have added or changed something.
import { show } from '../../model/input-error.js';
import { FileError } from '../file-error.js';
import { childrenNamed, type Element } from '../text/xml.js';

/** xacro leaves nothing in place of these. */
const DEFINITIONS = ['xacro:property', 'xacro:arg', 'xacro:macro'];

/** Throws if `root` calls a macro, or if xacro would change any of `read`: the elements whose values are used. */
export function checkIsExpanded(root: Element, format: string, read: readonly Element[]): void {
  const refuse = (element: Element, what: string): FileError =>
    new FileError(
      element,
      'robot',
      `This is unexpanded xacro, not ${format}: it has ${what}. Load it from a file whose name ends in .xacro, or run xacro on it first.`,
    );
  // Old versions of xacro also call a macro by its bare name.
  const macros = new Set(childrenNamed(root, 'xacro:macro').map(({ attributes }) => attributes.name));
  const isCall = ({ name }: Element): boolean =>
    name.startsWith('xacro:') ? !DEFINITIONS.includes(name) : macros.has(name);
  const call = [...root.children, ...read].find(isCall);
  if (call) throw refuse(call, `<${call.name}>`);
  for (const element of read) {
    const expression = Object.values(element.attributes).find((value) => /\$[{(]/.test(value ?? ''));
    if (expression !== undefined) throw refuse(element, show(expression));
  }
}
