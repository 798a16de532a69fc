import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { meshFinder } from '../../src/files/meshes/find-mesh.js';
import { packMeshes } from '../../src/viewer/pack-meshes.js';
import * as samples from './support/samples.js';
import { useFolder } from './support/view-command.js';

const manifest = (name) => `<package format="3"><name>${name}</name></package>`;

describe('finding meshes', () => {
  const { path, write } = useFolder();
  const find = (reference, env = {}) => meshFinder(path('src/arm-main/urdf/arm.urdf'), env)(reference);
  beforeEach(() =>
    write({
      'src/arm-main/package.xml': manifest('arm'),
      'src/arm-main/meshes/upper arm.stl': '',
      'src/tools/hand/package.xml': manifest('gripper'),
      'src/tools/hand/meshes/palm.stl': '',
      'install/share/arm/meshes/upper arm.stl': '',
      'install/share/camera/lens.stl': '',
    }),
  );

  it('follows relative, absolute and file:// names, however a space or a slash is spelt', () => {
    const mesh = path('src/arm-main/meshes/upper arm.stl');
    const names = [
      '../meshes/upper arm.stl',
      'meshes\\upper arm.stl',
      mesh,
      `file://${mesh}`,
      pathToFileURL(mesh).href,
    ];
    for (const name of names) assert.equal(find(name), mesh, name);
  });

  it("prefers the robot's own package, known by its manifest, to an installed copy", () => {
    const found = find('package://arm/meshes/upper%20arm.stl', { AMENT_PREFIX_PATH: path('install') });
    assert.equal(found, path('src/arm-main/meshes/upper arm.stl'));
  });

  it('finds a package beside that one, or in a sourced ROS', () => {
    assert.equal(find('package://gripper/meshes/palm.stl'), path('src/tools/hand/meshes/palm.stl'));
    assert.equal(find('package://camera/lens.stl'), undefined);
    const env = { AMENT_PREFIX_PATH: `${path('none')}:${path('install')}` };
    assert.equal(find('package://camera/lens.stl', env), path('install/share/camera/lens.stl'));
  });

  it('finds the meshes of a package that was copied without its manifest', () => {
    write({ 'copy/meshes/a.stl': '' });
    const found = meshFinder(path('copy/urdf/arm.urdf'), {})('package://original/meshes/a.stl');
    assert.equal(found, path('copy/meshes/a.stl'));
  });

  it("does not take this package's mesh for another package's", () => {
    assert.equal(find('package://other/meshes/upper arm.stl'), undefined);
  });
});

describe('packing meshes', () => {
  const { path, write } = useFolder();
  const pack = (...names) =>
    packMeshes(
      samples.twoLinkUrdf(names.map((name) => samples.meshVisual(name)).join('')),
      path('arm/arm.urdf'),
    );
  const companionsOf = async (name) =>
    (await pack(name)).meshes[0].companions.map(([companion]) => companion);

  it('carries each mesh once, byte for byte', async () => {
    write({ 'arm/pillar.STL': samples.binaryStl });
    const { meshes, notes } = await pack('pillar.STL', 'pillar.STL');
    assert.deepEqual(
      meshes.map(({ content }) => gunzipSync(Buffer.from(content, 'base64'))),
      [samples.binaryStl],
    );
    assert.deepEqual(notes, []);
  });

  it('leaves out whatever is not a mesh, by its name, its content or the file that it links to', async () => {
    const diary = 'Dear diary, '.repeat(40);
    const renamed = ['stl', 'dae', 'obj', 'gltf', 'glb'].map((extension) => `diary.${extension}`);
    write({ 'diary.txt': diary, 'shape.txt': samples.textStl, 'arm/folder.stl/file': '' });
    write(Object.fromEntries(renamed.map((name) => [`arm/${name}`, diary])));
    symlinkSync(path('shape.txt'), path('arm/link.stl'));
    const { meshes, notes } = await pack(
      '../diary.txt',
      `file://${path('diary.txt')}`,
      'link.stl',
      'folder.stl',
      ...renamed,
    );
    assert.deepEqual(meshes, []);
    assert.deepEqual(notes, [
      'Meshes ../diary.txt and 1 more are not drawn, as the format is not STL, DAE, OBJ or glTF.',
      'Meshes link.stl and 6 more are not drawn, as the file is damaged or is not a mesh.',
    ]);
  });

  it('follows a link to a mesh, as colcon --symlink-install makes', async () => {
    write({ 'source/pillar.stl': samples.textStl, 'arm/arm.urdf': '' });
    symlinkSync(path('source/pillar.stl'), path('arm/pillar.stl'));
    assert.equal((await pack('pillar.stl')).meshes.length, 1);
  });

  it('says why a mesh is missing', async () => {
    write({ 'arm/large.stl': 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n' });
    assert.deepEqual((await pack('gone.stl', 'large.stl', 'http://127.0.0.1/pillar.stl')).notes, [
      'Mesh gone.stl is not drawn, as no such file was found.',
      'Mesh large.stl is not drawn, as Git LFS has not fetched the file.',
      'Mesh http://127.0.0.1/pillar.stl is not drawn, as nothing is downloaded.',
    ]);
  });

  it("carries a mesh's materials and textures from anywhere in its package", async () => {
    write({
      'arm/package.xml': manifest('arm'),
      'arm/meshes/pillar.obj': samples.obj('paint.mtl'),
      'arm/meshes/paint.mtl': samples.mtl('../textures/red.png'),
      'arm/textures/red.png': samples.png(255, 0, 0),
    });
    assert.deepEqual(await companionsOf('meshes/pillar.obj'), ['paint.mtl', '../textures/red.png']);
  });

  it('does not let a mesh bring in other kinds of file, or files from outside', async () => {
    write({
      'outside.bin': 'data',
      'photo.png': samples.png(0, 0, 0),
      'arm/notes.txt': 'notes',
      'arm/notes.png': 'notes',
    });
    symlinkSync(path('outside.bin'), path('arm/link.bin'));
    for (const name of [
      '../outside.bin',
      path('outside.bin'),
      'link.bin',
      'notes.txt',
      '../photo.png',
      'notes.png',
    ]) {
      write({ 'arm/pillar.gltf': samples.gltf([1, 1, 1], name) });
      assert.deepEqual(await companionsOf('pillar.gltf'), [], name);
    }
  });
});
