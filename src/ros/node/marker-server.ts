import type { Commander } from '../../control/commander.js';
import { Marker, type MarkerLook } from '../../control/marker/marker.js';
import { steadySeconds } from '../core/steady.js';
import type { Publisher } from '../core/endpoints.js';
import { reliable } from '../core/qos.js';
import { fromPose } from '../wire/basics.js';
import type { PoseStamped } from '../wire/messages.js';
import { MARKER_NAME, markerHeader, markerMessage, MENU } from './marker-message.js';
import type { ArmNode } from './parameters.js';
import { toTarget } from './poses.js';

const QUEUE_DEPTH = 100;
/** The other type, and the default, is a keep-alive that clients ignore. */
const UPDATE = 1;
const EVENT = { poseUpdate: 1, menuSelect: 2, mouseDown: 4, mouseUp: 5 };
/** One client has the marker to itself until it has been quiet for this long, in s. */
const CLIENT_HOLD = 1;

interface Feedback extends PoseStamped {
  client_id: string;
  marker_name: string;
  event_type: number;
  menu_entry_id: number;
}

/** The server's side of the interactive-marker protocol: a full state on request, then numbered updates. */
export class MarkerServer {
  private readonly marker: Marker;
  private readonly updates: Publisher<object>;
  private sequence = 0n;
  /** What a client that has had every update shows. */
  private shown: MarkerLook | undefined;
  private client = { id: '', heardAt: -Infinity };

  constructor(
    private readonly node: ArmNode,
    commander: Commander,
  ) {
    this.marker = new Marker(commander);
    const qos = reliable(QUEUE_DEPTH);
    this.updates = node.publisher('visualization_msgs/msg/InteractiveMarkerUpdate', '~/marker/update', qos);
    node.subscribe(
      'visualization_msgs/msg/InteractiveMarkerFeedback',
      '~/marker/feedback',
      qos,
      (feedback: Feedback) => this.onFeedback(feedback),
    );
    node.serve('visualization_msgs/srv/GetInteractiveMarkers', '~/marker/get_interactive_markers', () => ({
      sequence_number: this.sequence,
      markers: this.shown ? [this.message(this.shown)] : [],
    }));
  }

  tick(): void {
    this.marker.tick();
    const { shown } = this;
    const { look } = this.marker;
    this.shown = look;
    if (!look) {
      if (shown) this.update(() => ({ erases: [MARKER_NAME] }));
    } else if (!shown || !looksTheSame(shown, look)) {
      this.update(() => ({ markers: [this.message(look)] }));
    } else if (shown.pose !== look.pose) {
      this.update(() => ({
        poses: [{ header: markerHeader(look), pose: fromPose(look.pose), name: MARKER_NAME }],
      }));
    }
  }

  private onFeedback(feedback: Feedback): void {
    const now = steadySeconds();
    const isTaken = feedback.client_id !== this.client.id && now - this.client.heardAt < CLIENT_HOLD;
    if (feedback.marker_name !== MARKER_NAME || isTaken) return;
    this.client = { id: feedback.client_id, heardAt: now };

    const { marker } = this;
    const target = toTarget(feedback);
    const entry = MENU.find(({ id }) => id === feedback.menu_entry_id);
    if (feedback.event_type === EVENT.mouseDown) marker.grab(target);
    else if (feedback.event_type === EVENT.poseUpdate) marker.dragTo(target);
    else if (feedback.event_type === EVENT.mouseUp) marker.release(target);
    else if (feedback.event_type === EVENT.menuSelect && entry) marker.choose(entry.choice);
  }

  /** The number goes up even with nobody subscribed, so that a client which missed an update knows it. */
  private update(contents: () => object): void {
    this.sequence++;
    if (this.updates.subscriberCount === 0) return;
    this.updates.publish({
      server_id: this.node.fullName,
      seq_num: this.sequence,
      type: UPDATE,
      ...contents(),
    });
  }

  private message(look: MarkerLook): object {
    return markerMessage(look, this.node.parameters.values.goal_type);
  }
}

/** Apart from the pose. */
function looksTheSame(a: MarkerLook, b: MarkerLook): boolean {
  return (
    a.frame === b.frame &&
    a.problem === b.problem &&
    a.isNearing === b.isNearing &&
    a.size === b.size &&
    a.options === b.options
  );
}
