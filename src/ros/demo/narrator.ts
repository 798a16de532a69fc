// What the demo prints.
import { styleText } from 'node:util';
import type { Arm } from '../../arm/arm.js';
import type { Nearest, Scene } from '../../collision/scene.js';
import { toRpy } from '../../math/quat.js';
import type { Stop } from './stop.js';
import type { Tour } from './tour.js';
import { TOPICS, type Answer, type Visit } from './tourist.js';
import type { Misses, Verdict } from './verdict.js';

export interface Style {
  /** One line of JSON for each target, and nothing else on standard output. */
  json?: boolean;
  degrees?: boolean;
}

const INDENT = '     ';
const CODE_WIDTH = 'OUT_OF_REACH'.length + 2;
const PAGE_WIDTH = 100;
/** In m. Neighbouring links are often a few centimetres apart, which is not worth telling. */
const CLOSE_PASS = 0.02;

const NEXT_STEPS = `
Next, with your own robot (URDF, xacro or DH table):
  npx arm-ik demo ROBOT      this tour
  npx arm-ik view ROBOT      drag its tool in a browser
  npx arm-ik sim ROBOT       a simulated arm, and in another terminal
  npx arm-ik node            the node, to publish your own targets to`;

const fixed = (values: readonly number[], decimals: number): string =>
  values.map((value) => value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '')).join(', ');
const millimetres = (metres: number): string => `${(1000 * metres).toFixed(3)} mm`;
/** Names from a file may hold control characters, which a terminal would obey. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, '\uFFFD');

export class Narrator {
  private readonly hasColours = process.stdout.isTTY && process.stdout.hasColors();

  constructor(
    private readonly tour: Tour,
    private readonly style: Style,
  ) {}

  introduce(arm: Arm, scene: Scene | undefined, domain: number): void {
    const count = `${arm.joints.length} joint${arm.joints.length === 1 ? '' : 's'}`;
    this.say(
      `${this.paint('bold', printable(arm.name))}: ${count} from ${printable(`${arm.base} to ${arm.tip}`)}`,
    );
    this.say(`Solver: ${arm.method} (${arm.family})`);
    if (scene)
      this.say(
        `Keeping clear of: ${printable(['itself', ...scene.obstacles.map(({ id }) => id)].join(', '))}`,
      );
    if (this.tour.goalType === 'position') {
      this.say(
        'It cannot hold its orientation along every line, so only positions count (goal_type: position).',
      );
    }
    console.error(`Starting a simulated arm and the node, in ROS domain ${domain} on this machine only...`);
  }

  begin(): void {
    this.say(`\nEach target is a PoseStamped, and the node answers on ${TOPICS.status}.`);
  }

  announce(stop: Stop): void {
    const { stops, goalType } = this.tour;
    const number = `${stops.indexOf(stop) + 1}/${stops.length}`.padEnd(INDENT.length);
    const { degrees } = this.style;
    const rpy = toRpy(stop.pose.orientation).map((angle) => (degrees ? (angle * 180) / Math.PI : angle));
    const turn =
      goalType === 'pose' ? `, rpy ${degrees ? `${fixed(rpy, 1)} deg` : `${fixed(rpy, 2)} rad`}` : '';
    this.say(`\n${this.paint('bold', number + printable(stop.title))}`);
    this.say(
      this.paint('dim', `${INDENT}${TOPICS[stop.kind]}: xyz ${fixed(stop.pose.position, 3)} m${turn}`),
    );
  }

  moving({ code, message }: Answer): void {
    this.row(code, 'cyan', message);
  }

  conclude(stop: Stop, { code, message, seconds }: Visit, { ok, misses, nearest }: Verdict): void {
    if (this.style.json) {
      const { kind, pose: target, expected } = stop;
      console.log(JSON.stringify({ ok, kind, target, expected, code, message, seconds, misses, nearest }));
    } else if (code === 'REACHED') {
      this.row(
        code,
        ok ? 'green' : 'red',
        `After ${seconds.toFixed(1)} s. ${describe(misses)}${describeNearest(nearest)}`,
      );
    } else {
      this.row(code, ok ? 'yellow' : 'red', `${message} ${describe(misses)}`);
    }
    if (ok) return;
    const fault = nearest?.distance === 0 ? 'Nothing should touch.' : 'That is too far.';
    this.row('FAILED', 'red', code === stop.expected ? fault : `Expected ${stop.expected}.`);
  }

  summarise(failures: number): void {
    const { length } = this.tour.stops;
    if (failures > 0)
      this.say(`\n${this.paint('red', `${failures} of ${length} targets did not do as expected.`)}`);
    else this.say(`\n${this.paint('green', `All ${length} targets did as expected.`)}\n${NEXT_STEPS}`);
  }

  private row(label: string, colour: 'cyan' | 'green' | 'yellow' | 'red', text: string): void {
    const margin = INDENT.length + CODE_WIDTH;
    const width = Math.max(40, Math.min(PAGE_WIDTH, process.stdout.columns || PAGE_WIDTH) - margin);
    const lines = printable(text).match(new RegExp(`\\S(.{0,${width - 1}}(?=\\s|$)|\\S*)`, 'g')) ?? [];
    this.say(
      INDENT + this.paint(colour, `${label} `.padEnd(CODE_WIDTH)) + lines.join(`\n${' '.repeat(margin)}`),
    );
  }

  private paint(format: Parameters<typeof styleText>[0], text: string): string {
    return this.hasColours ? styleText(format, text) : text;
  }

  private say(text: string): void {
    if (!this.style.json) console.log(text);
  }
}

function describeNearest(nearest: Nearest | undefined): string {
  return !nearest || nearest.distance > CLOSE_PASS
    ? ''
    : ` Nearest on the way: ${nearest.a} and ${nearest.b}, ${(1000 * nearest.distance).toFixed(0)} mm apart.`;
}

function describe({ position, line, moved }: Misses): string {
  if (position === undefined)
    return moved ? `The tool moved by ${millimetres(moved)}.` : 'The arm did not move.';
  const onLine = line === undefined ? '' : `, and within ${millimetres(line)} of the line`;
  return `Measured ${millimetres(position)} from the target${onLine}.`;
}
