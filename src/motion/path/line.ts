import { mat3, quat } from 'gl-matrix';
import { Task } from '../../ik/request/task.js';
import type { Goal } from '../../ik/types.js';
import type { Frame } from '../../math/frame.js';
import type { ToolPath } from './tool-path.js';

/**
 * The tool's way from a pose to a goal: straight, while it turns at a steady rate about one axis. With a free axis
 * the turn is the least tilt that points that axis; what the goal leaves out is not part of the line.
 */
export class Line implements ToolPath {
  readonly name = 'line';
  readonly length: number;
  readonly angle: number;
  readonly task: Task;

  private readonly start: Frame;
  private readonly displacement: Float64Array;
  private readonly axis: Float64Array;
  private readonly turn = new Float64Array(4);
  private readonly rotation = new Float64Array(9);

  /** Throws an InputError for a bad goal. */
  constructor(baseFromTool: Frame, goal: Goal) {
    this.start = baseFromTool.slice();
    this.task = new Task().set(goal);
    this.task.measure(this.start);
    this.length = this.task.positionError;
    this.angle = this.task.orientationError;
    this.displacement = this.task.residual.slice(0, 3);
    this.axis = this.task.residual.slice(3).map((value) => value / (this.angle || 1));
  }

  place(fraction: number): void {
    const { target } = this.task;
    quat.setAxisAngle(this.turn, this.axis, fraction * this.angle);
    mat3.multiply(target, mat3.fromQuat(this.rotation, this.turn), this.start);
    for (let i = 0; i < 3; i++) target[9 + i] = this.start[9 + i] + fraction * this.displacement[i];
  }
}
