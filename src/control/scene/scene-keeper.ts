// The node's scene for one description of the robot: whether it is avoided, and every change to it.
import type { Scene, SceneContents } from '../../collision/scene.js';
import { InputError } from '../../model/input-error.js';
import type { RobotView } from './robot-view.js';
import { SceneEditor } from './scene-editor.js';

export const COLLISION_MODES = ['auto', 'avoid', 'ignore'] as const;

/**
 * A joint off the chain is moved in the scene once it has gone this far, in m or rad. Each change has the motion
 * checked again, so a sensor's noise must not count.
 */
const HELD_JOINT_STEP = 5e-4;

/** What users have made of a scene, kept for the next description of the robot. */
interface Edits {
  readonly base: string;
  readonly contents: SceneContents;
}

export class SceneKeeper {
  /** Whether motions must be free. With `collisions: auto`, the first obstacle turns it on for good. */
  avoids: boolean;
  /** Called after each edit. */
  onChange = (): void => {};
  private edits: Edits | undefined;
  /** Why the obstacles of the description before could not be taken over. */
  private loss: string | undefined;
  private readonly held = new Map<string, number>();

  /** `loaded` is the scene, the reason why it could not be loaded, or undefined where collisions are ignored. */
  constructor(
    private readonly loaded: Scene | string | undefined,
    readonly robot: RobotView,
    { avoids, previous }: { avoids: boolean; previous?: SceneKeeper },
  ) {
    this.avoids = avoids || (previous?.avoids ?? false);
    this.edits = previous?.edits;
    if (this.edits && typeof loaded === 'object') this.takeOver(loaded, this.edits);
  }

  /** With the joints off the chain as they were last measured. */
  get scene(): Scene | undefined {
    const scene = this.loaded;
    if (typeof scene !== 'object') return undefined;
    for (const name of scene.heldJoints) {
      const position = this.robot.position(name);
      if (position === undefined || Math.abs(position - (this.held.get(name) ?? Infinity)) < HELD_JOINT_STEP)
        continue;
      this.held.set(name, position);
      // A value that the scene refuses is no measurement, and leaves the joint where it was.
      inputFault(() => scene.setJoints({ [name]: position }));
    }
    return scene;
  }

  /** Why nothing may move: collisions are to be avoided, and cannot be. */
  get problem(): string | undefined {
    return this.avoids ? (this.unloaded ?? this.loss) : undefined;
  }

  /** Why the robot's shapes are not known, where they were asked for. */
  get unloaded(): string | undefined {
    return typeof this.loaded === 'string' ? `Collisions cannot be checked. ${this.loaded}` : undefined;
  }

  /**
   * Makes all of a change, or none and returns why. `adds` says that it brings an obstacle, and `clears` that it
   * begins by removing all.
   */
  edit(change: (editor: SceneEditor) => void, { adds = false, clears = false } = {}): string | undefined {
    const { scene } = this;
    if (!scene) {
      // An obstacle that cannot be recorded is still there, so the arm must not go on as if it were not.
      this.avoids ||= adds && this.loaded !== undefined;
      return this.unloaded ?? 'The parameter collisions is ignore, so the node keeps no scene.';
    }
    if (this.loss !== undefined && !clears) return this.loss;
    const { revision } = scene;
    const editor = new SceneEditor(scene, this.robot);
    const fault = inputFault(() =>
      scene.update(() => {
        if (clears) editor.clear();
        change(editor);
      }),
    );
    if (fault !== undefined || (scene.revision === revision && this.loss === undefined)) return fault;
    this.loss = undefined;
    this.avoids ||= scene.obstacles.length > 0;
    this.edits = { base: this.robot.description.chain.base, contents: scene.contents };
    this.onChange();
    return undefined;
  }

  /** Answers a question about the scene as `change` would leave it. The scene stays as it is, revision and all. */
  suppose<Answer>(
    change: (scene: Scene, editor: SceneEditor) => void,
    ask: (scene?: Scene) => Answer,
  ): Answer {
    const { scene } = this;
    if (!scene) return ask();
    return scene.tryOut(() => {
      change(scene, new SceneEditor(scene, this.robot));
      return ask(scene);
    });
  }

  private takeOver(scene: Scene, { base, contents }: Edits): void {
    const fault = inputFault(() =>
      scene.update(() => {
        scene.restore({ ...scene.contents, obstacles: [], allowed: [] });
        for (const { id, shape, pose, link, touch, anchor } of contents.obstacles) {
          if (link === undefined)
            scene.add({ id, ...shape, ...(anchor?.pose ?? pose), frame: anchor?.link ?? base });
          else scene.attach({ id, ...shape, ...pose }, link, { touch });
        }
        // A pair that names a link which has gone allows nothing.
        for (const [a, b] of contents.allowed) inputFault(() => scene.allow(a, b));
      }),
    );
    if (fault === undefined) return;
    this.loss = `The obstacles do not fit the robot's new description. ${fault} Send the scene again, with clear set.`;
  }
}

/** Runs `attempt`, and gives the message of an InputError that it throws. */
function inputFault(attempt: () => void): string | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
