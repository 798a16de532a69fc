// Lines over the canvas: the tool's trace and the one that a detour avoids, where motions start, the target's height, and how far it is missed by.
import { Vector3 } from 'three';
import type { Vec3 } from '../../../math/vec3.js';
import type { Trajectory } from '../../../motion/trajectory.js';
import type { Session } from '../../session.js';
import { byId, setShown } from '../dom.js';
import type { Stage } from './stage.js';
import { polyline, translation } from './svg.js';

const TRACE_STEPS = 120;

export class Guides {
  private readonly traces = new WeakMap<Trajectory, Vec3[]>();

  constructor(
    private readonly session: Session,
    private readonly stage: Stage,
    private readonly floorHeight: number,
  ) {}

  draw(): void {
    const { arm, target, outcome, motion, posture, start } = this.session;
    const tool = arm.forward(posture).position;
    const foot = target.position.with(2, this.floorHeight) as Vec3;
    this.line('plumb', [target.position, foot]);
    this.line('miss', outcome.ok ? [] : [tool, target.position]);
    this.mark('plumb-foot', foot);
    this.mark('start-mark', arm.forward(start).position);

    const trace = motion ? this.trace(motion.trajectory) : [];
    const passed = motion ? Math.ceil((TRACE_STEPS * motion.time) / motion.trajectory.duration) : 0;
    this.line('trace-direct', motion?.direct ? this.trace(motion.direct) : []);
    this.line('trace-ahead', trace);
    this.line('trace', motion ? [...trace.slice(0, passed), tool] : []);
  }

  private trace(trajectory: Trajectory): Vec3[] {
    const toolAt = (step: number) =>
      this.session.arm.forward(trajectory.at((trajectory.duration * step) / TRACE_STEPS).positions).position;
    const trace = this.traces.get(trajectory) ?? Array.from({ length: TRACE_STEPS + 1 }, (_, i) => toolAt(i));
    this.traces.set(trajectory, trace);
    return trace;
  }

  private line(id: string, points: readonly Vec3[]): void {
    const inFront = points.map((point) => new Vector3(...point)).filter((p) => this.stage.pixelSize(p) > 0);
    byId(id, SVGPathElement).setAttribute('d', polyline(inFront.map((point) => this.stage.project(point))));
  }

  private mark(id: string, position: Vec3): void {
    const mark = byId(id, SVGGElement);
    const point = new Vector3(...position);
    const isInFront = this.stage.pixelSize(point) > 0;
    setShown(mark, isInFront);
    if (isInFront) mark.setAttribute('transform', translation(this.stage.project(point)));
  }
}
