// Keeps a copy of a scene up to date on another thread. Meshes are slow to copy and to prepare, so each goes once.
import type { Obstacle } from '../../collision/obstacle.js';
import { Scene, type SceneContents, type SceneData } from '../../collision/scene.js';

/** A whole scene, or its new contents, in which an obstacle that has not changed is only its id. Plain data. */
export type SceneNews =
  | { readonly whole: SceneData }
  | (Omit<SceneContents, 'obstacles'> & { readonly obstacles: readonly (Obstacle | string)[] });

export class SceneSender {
  private sent: { scene: Scene; revision: number; obstacles: Set<Obstacle> } | undefined;

  /** What the other thread has yet to hear of `scene`, if anything. */
  newsOf(scene: Scene | undefined): SceneNews | undefined {
    const { sent } = this;
    if (!scene || (sent?.scene === scene && sent.revision === scene.revision)) return undefined;
    const { contents } = scene;
    this.sent = { scene, revision: scene.revision, obstacles: new Set(contents.obstacles) };
    if (sent?.scene !== scene) return { whole: scene.snapshot() };
    return {
      ...contents,
      obstacles: contents.obstacles.map((each) => (sent.obstacles.has(each) ? each.id : each)),
    };
  }
}

export class SceneReceiver {
  private scene: Scene | undefined;

  /** The scene as it is after `news`. */
  take(news: SceneNews | undefined): Scene | undefined {
    if (news && 'whole' in news) this.scene = new Scene(news.whole);
    else if (news && this.scene) {
      const known = new Map(this.scene.obstacles.map((obstacle) => [obstacle.id, obstacle]));
      const obstacles = news.obstacles.flatMap((each) =>
        typeof each === 'string' ? (known.get(each) ?? []) : each,
      );
      this.scene.restore({ ...news, obstacles });
    }
    return this.scene;
  }
}
