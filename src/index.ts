export * from './browser.js';
export { loadArm, type LoadOptions } from './files/load-arm.js';
export { loadScene, type LoadSceneOptions } from './files/load-scene.js';
