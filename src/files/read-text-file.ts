import { open } from 'node:fs/promises';
import { MOST_BYTES } from '../description/caps.js';
import { decodeFile } from '../description/decode-text.js';
import { FileError } from '../description/file-error.js';
import { InputError } from '../model/input-error.js';

const CHUNK_BYTES = 2 ** 18;

const CAUSES: Record<string, string | undefined> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EISDIR: 'This is a folder, not a file.',
  EACCES: 'Permission is denied.',
};

/** What went wrong with a file, as an InputError that names it. */
export function fileProblem(file: string, error: unknown): InputError {
  if (error instanceof FileError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  return new FileError({ file }, 'path', CAUSES[code ?? ''] ?? message);
}

/** A file's text, in whatever encoding. */
export const readTextFile = async (file: string): Promise<string> => (await readAndDecode(file)).text;

/** As `decodeFile` gives it. */
export async function readAndDecode(file: string): Promise<ReturnType<typeof decodeFile>> {
  try {
    return decodeFile(await readBytes(file));
  } catch (error) {
    throw fileProblem(file, error);
  }
}

/** The size is counted as the file comes, since a pipe has none to ask for. A stream would take 4 ms to set up. */
async function readBytes(file: string): Promise<Buffer> {
  const handle = await open(file);
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    const chunks: Buffer[] = [];
    for (let size = 0; size <= MOST_BYTES;) {
      const { bytesRead } = await handle.read(buffer, 0, CHUNK_BYTES, null);
      if (bytesRead === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, bytesRead)));
      size += bytesRead;
    }
    throw new InputError('path', `The file is larger than ${MOST_BYTES / 2 ** 20} MiB.`);
  } finally {
    await handle.close();
  }
}
