// Joins one robot to the stage and the panels.
import { Arm } from '../../arm/arm.js';
import { Scene } from '../../collision/scene.js';
import type { ArmOptions } from '../../description/description.js';
import { missingMeshNotes } from '../mesh-notes.js';
import { Session } from '../session.js';
import { readVisuals } from '../visuals.js';
import { byId, radios, setShown } from './dom.js';
import { mountBranchPanel } from './panels/branch-panel.js';
import { mountJointPanel } from './panels/joint-panel.js';
import { mountMotionPanel } from './panels/motion-panel.js';
import { mountRobotPanel } from './panels/robot-panel.js';
import { mountStatusPanel } from './panels/status-panel.js';
import { mountTargetPanel } from './panels/target-panel.js';
import { mountScene } from './scene/arm-scene.js';
import { loadMesh, type LoadedMesh } from './scene/load-mesh.js';
import { looksOf } from './scene/looks.js';
import { Stage } from './scene/stage.js';
import type { Source } from './source.js';

export class Viewer {
  /** The robot on show. */
  source?: Source;
  private session?: Session;
  private readonly stage = Stage.on(byId('canvas', HTMLCanvasElement));

  /** `rechain` is called when the user chooses another base or tip. */
  constructor(private readonly rechain: (source: Source, ends: ArmOptions) => void) {
    setShown(byId('no-webgl', HTMLElement), !this.stage);
    setShown(byId('view-bar', HTMLElement), !!this.stage);
    for (const radio of radios('unit')) radio.onchange = () => this.session?.notify();
  }

  async show(source: Source): Promise<void> {
    const { description } = source;
    const { meshes, notes } = await this.loadMeshes(source);
    const { chain, robot } = description;
    const scene = source.scene && new Scene({ ...source.scene, chain, robot });
    const session = new Session(new Arm(description), source.joints, scene);
    const looks = looksOf(description, source.isTable ? [] : readVisuals(description.urdf), meshes);

    this.session?.close();
    this.session = session;
    this.source = source;
    const allNotes = [...session.arm.warnings, ...source.notes, ...notes];
    mountRobotPanel(session.arm, allNotes, (ends) => this.rechain(source, ends));
    for (const mount of [mountStatusPanel, mountJointPanel, mountBranchPanel, mountMotionPanel])
      mount(session);
    const revealTarget = this.stage && mountScene(session, this.stage, looks);
    mountTargetPanel(session, revealTarget);
  }

  private async loadMeshes(source: Source): Promise<{ meshes: Map<string, LoadedMesh>; notes: string[] }> {
    const meshes = new Map<string, LoadedMesh>();
    const reasons = new Map<string, string>();
    for (const [reference, file] of source.meshes) {
      try {
        meshes.set(reference, await loadMesh(reference, file, () => this.stage?.redraw()));
      } catch (error) {
        reasons.set(
          reference,
          `the file cannot be read (${error instanceof Error ? error.message : String(error)})`,
        );
      }
    }
    return { meshes, notes: missingMeshNotes(reasons) };
  }
}
