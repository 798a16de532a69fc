import assert from 'node:assert/strict';
import { toPose } from '../../../src/ros/wire/basics.js';
import { until, useRos } from '../../support/ros.js';
import { assertNear, codeOf, HOME, LEFT, openStation, RIGHT } from './station.js';

const EVENT = { poseUpdate: 1, menuSelect: 2, mouseDown: 4, mouseUp: 5 };
/** As in RViz 14.1.5: the time between frames, and the most that a press shifted this arm's marker by, in m. */
const FRAME_MS = 33;
const PRESS_SHIFT = 0.007;

/** RViz's side of the protocol. What would make RViz drop the connection is kept in `complaints`. */
class Viewer {
  markers = new Map();
  complaints = [];
  private sequence;

  async connect(ros, namespace) {
    const updates = await ros.subscribe(
      'visualization_msgs/msg/InteractiveMarkerUpdate',
      `${namespace}/update`,
    );
    this.feedback = await ros.publisher(
      'visualization_msgs/msg/InteractiveMarkerFeedback',
      `${namespace}/feedback`,
    );
    const state = await until(async () => {
      const answer = await ros.call(
        'visualization_msgs/srv/GetInteractiveMarkers',
        `${namespace}/get_interactive_markers`,
      );
      return answer.markers.length > 0 && answer;
    }, 'a marker');
    this.sequence = Number(state.sequence_number);
    this.apply({ markers: state.markers, poses: [], erases: [] });
    updates.messages
      .filter(({ seq_num }) => seq_num > this.sequence)
      .forEach((update) => this.receive(update));
    updates.on('change', () => this.receive(updates.latest));
    return this;
  }

  get marker() {
    return this.markers.get('tool');
  }

  get isRed() {
    const { r, g } = this.marker.controls.flatMap((control) => control.markers)[0].color;
    return r > g;
  }

  get caption() {
    return this.marker.controls.flatMap((control) => control.markers).find(({ text }) => text)?.text;
  }

  send(event_type, rest = {}) {
    const { header, pose, name } = this.marker;
    return this.feedback.publish({
      header,
      pose,
      marker_name: name,
      client_id: '/rviz',
      event_type,
      ...rest,
    });
  }

  /** A press shifts the marker by a pixel. From then on, `held` is sent on every frame. */
  async press() {
    await this.send(EVENT.poseUpdate);
    await this.send(EVENT.mouseDown);
    const { position, orientation } = this.marker.pose;
    this.held = { position: { ...position, x: position.x + PRESS_SHIFT }, orientation };
    await this.send(EVENT.poseUpdate, { pose: this.held });
    this.frames = setInterval(() => this.send(EVENT.poseUpdate, { pose: this.held }), FRAME_MS);
  }

  /** The drag ends, and nothing is sent to say so. */
  vanish() {
    clearInterval(this.frames);
  }

  /** RViz leaves the marker where the mouse put it. */
  async release(pose = this.held) {
    this.vanish();
    this.markers.set('tool', { ...this.marker, pose });
    await this.send(EVENT.poseUpdate, { pose });
    await this.send(EVENT.mouseUp, { pose });
  }

  choose(title) {
    return this.send(EVENT.menuSelect, { menu_entry_id: this.entry(title).id });
  }

  entry(title) {
    return this.marker.menu_entries.find((entry) => title.test(entry.title));
  }

  shows(position) {
    const isThere = () =>
      toPose(this.marker.pose).position.every((value, i) => Math.abs(value - position[i]) < 0.005);
    return until(isThere, `the marker at ${position}`);
  }

  private receive(update) {
    if (update.type !== 1) this.complaints.push('not an update');
    if (Number(update.seq_num) !== ++this.sequence) this.complaints.push(`${update.seq_num} out of sequence`);
    this.apply(update);
  }

  private apply({ markers, poses, erases }) {
    for (const marker of markers) {
      if (marker.controls.length === 0) this.complaints.push('no controls');
      this.markers.set(marker.name, marker);
    }
    for (const { name, header, pose } of poses) {
      if (!this.markers.has(name)) this.complaints.push(`a pose for ${name}`);
      this.markers.set(name, { ...this.markers.get(name), header, pose });
    }
    for (const name of erases) this.markers.delete(name);
  }
}

describe("the node's interactive marker", () => {
  const ros = useRos({ shared: true });
  let station;
  let viewer;
  const toolAt = (joints) => station.arm.forward(joints).position;
  const nextStatus = (lastId, test = () => true) =>
    station.find((status) => status.id > lastId && test(status));

  before(async () => {
    station = await openStation(ros, {
      namespace: '/left',
      node: { velocity_scale: 0.5, acceleration_scale: 1 },
    });
    viewer = await new Viewer().connect(ros, '/left/arm_ik/marker');
  });
  afterEach(() => {
    viewer.vanish();
    assert.deepEqual(viewer.complaints, []);
  });

  it('has six axes, is locked to the base frame, and rides on the tool', async () => {
    const { header, controls } = viewer.marker;
    assert.deepEqual(header, { stamp: { sec: 0, nanosec: 0 }, frame_id: 'base_link' });
    assert.deepEqual(controls.map((control) => control.interaction_mode).sort(), [0, 3, 3, 3, 5, 5, 5, 7]);
    await viewer.shows(toolAt(HOME));
    await station.reaches(RIGHT);
    await viewer.shows(toolAt(RIGHT));
  });

  it('moves nothing on a click, and the arm on the release of a drag', async () => {
    const lastId = station.statuses.latest.id;
    await viewer.press();
    await viewer.release();
    await viewer.shows(toolAt(RIGHT));
    await viewer.press();
    await viewer.release(station.pose(LEFT).pose);
    const status = await nextStatus(lastId);
    assertNear(toPose(status.target.pose).position, toolAt(LEFT), 1e-9);
    await station.ends(status, 'REACHED');
    await station.assertToolAt(toolAt(LEFT));
  });

  it('turns red out of reach, and can be reset to the tool', async () => {
    const lastId = station.statuses.latest.id;
    const far = { position: { x: 3, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };
    await viewer.press();
    viewer.held = far;
    await until(() => viewer.isRed, 'red');
    assert.match(viewer.caption, /^Out of reach/);
    await viewer.release(far);
    assert.equal(codeOf(await nextStatus(lastId)), 'OUT_OF_REACH');
    await viewer.choose(/Reset/);
    await viewer.shows(toolAt(await station.measure()));
    assert.equal(viewer.isRed, false);
    assert.equal(viewer.caption, undefined);
  });

  it('goes back to the tool when RViz dies during a drag', async () => {
    const lastId = station.statuses.latest.id;
    await viewer.press();
    viewer.held = station.pose(RIGHT).pose;
    await viewer.shows(toolAt(RIGHT));
    viewer.vanish();
    await viewer.shows(toolAt(await station.measure()));
    assert.equal(station.statuses.latest.id, lastId);
  });

  it('is followed during the drag once its menu says so', async () => {
    await station.reaches(HOME);
    await viewer.shows(toolAt(HOME));
    const lastId = station.statuses.latest.id;
    await viewer.choose(/live/);
    await until(() => viewer.entry(/live/).title.startsWith('[x]'), 'the box to be ticked');
    const { pose } = station.pose(HOME.with(0, 0.3));
    await viewer.press();
    viewer.held = pose;
    assert.equal((await nextStatus(lastId)).kind, 'stream');
    await station.states.fresh((state) => station.positionsIn(state)[0] > 0.1);
    await viewer.release(pose);
    await station.ends(await nextStatus(lastId, ({ kind }) => kind === 'joint'), 'REACHED');
  });
});
