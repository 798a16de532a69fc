import type { LoadOptions } from '../../files/load-arm.js';
import type { LoadSceneOptions } from '../../files/load-scene.js';
import type { Style } from './narrator.js';

/** What `arm-ik demo` asks of the demo's process, which gets it as its one argument, in JSON. */
export interface DemoRequest extends Style {
  robotFile: string;
  options: LoadOptions;
  /** Without it, the tour takes no heed of collisions. */
  scene?: LoadSceneOptions;
}
