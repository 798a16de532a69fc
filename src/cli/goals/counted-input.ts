import { createReadStream, statSync } from 'node:fs';
import { fileProblem } from '../../files/read-text-file.js';

/** The bytes of a file or of stdin, and how far through them a line is. */
export class CountedInput implements AsyncIterable<Uint8Array> {
  private readonly stream;
  private size = 0;
  private bytes = 0;
  private lines = 0;

  constructor(
    private readonly path: string,
    private readonly file: string,
  ) {
    this.stream = path === '-' ? process.stdin : createReadStream(path);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of this.stream as AsyncIterable<Buffer>) {
        if (this.bytes === 0 && this.path !== '-') this.size = statSync(this.path).size;
        this.bytes += chunk.length;
        for (let at = chunk.indexOf('\n'); at >= 0; at = chunk.indexOf('\n', at + 1)) this.lines++;
        yield chunk;
      }
    } catch (error) {
      throw fileProblem(this.file, error);
    }
  }

  /** Reading runs a chunk ahead of solving, so the share of the bytes read is scaled back by the lines. */
  fractionAt(line: number): number | undefined {
    return this.size > 0 && this.lines > 0 ? (this.bytes / this.size) * (line / this.lines) : undefined;
  }

  close(): void {
    this.stream.destroy();
  }
}
