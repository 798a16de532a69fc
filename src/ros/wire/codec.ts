// ROS messages as raw CDR bytes. rclnodejs's own conversion takes some fifty times as long on a trajectory.
import { CdrReader, CdrWriter } from '@foxglove/cdr';

export interface Decoder<Message> {
  /** As in 'sensor_msgs/msg/JointState'. */
  readonly type: string;
  /** Undefined where the bytes are not such a message. */
  decode(bytes: Uint8Array): Message | undefined;
}

export interface Encoder<Message> {
  readonly type: string;
  encode(message: Message): Buffer;
}

export type Codec<Message> = Decoder<Message> & Encoder<Message>;
export type Read<Value> = (reader: CdrReader) => Value;
export type Write<Value> = (writer: CdrWriter, value: Value) => void;

export function decoder<Message>(type: string, read: Read<Message>): Decoder<Message> {
  return {
    type,
    decode(bytes) {
      try {
        const reader = new CdrReader(bytes);
        const message = read(reader);
        // The reader takes a string from the underlying buffer without looking where the message ends.
        return reader.decodedBytes <= bytes.length ? message : undefined;
      } catch {
        return undefined;
      }
    },
  };
}

/** Holds a trajectory of some 300 points. The writer moves to a buffer of its own for a longer message. */
const scratch = new ArrayBuffer(64 * 1024);

/** The bytes that say how a message is encoded. Alignment counts from their end. */
const PREAMBLE = 4;

/** CdrWriter makes a native call to pad before every number, even where there is nothing to pad. */
class Writer extends CdrWriter {
  override align(size: number, bytes = size): void {
    if ((this.size - PREAMBLE) % size !== 0 || this.size + bytes > scratch.byteLength)
      super.align(size, bytes);
  }
}

export function encoder<Message>(type: string, write: Write<Message>): Encoder<Message> {
  return {
    type,
    encode(message) {
      const writer = new Writer({ buffer: scratch });
      write(writer, message);
      return Buffer.from(writer.data);
    },
  };
}

export function codec<Message>(type: string, read: Read<Message>, write: Write<Message>): Codec<Message> {
  return { ...decoder(type, read), ...encoder(type, write) };
}

export function readList<Item>(reader: CdrReader, readItem: Read<Item>): Item[] {
  const length = reader.sequenceLength();
  if (length > reader.byteLength - reader.decodedBytes) throw new RangeError('A list outruns its message.');
  const items: Item[] = [];
  for (let i = 0; i < length; i++) items.push(readItem(reader));
  return items;
}

export function writeList<Item>(writer: CdrWriter, items: ArrayLike<Item>, writeItem: Write<Item>): void {
  writer.sequenceLength(items.length);
  for (let i = 0; i < items.length; i++) writeItem(writer, items[i]);
}

export function readNumbers(reader: CdrReader): number[] {
  const numbers: number[] = [];
  for (let left = reader.sequenceLength(); left > 0; left--) numbers.push(reader.float64());
  return numbers;
}

export function writeNumbers(writer: CdrWriter, numbers: ArrayLike<number>): void {
  writer.sequenceLength(numbers.length);
  for (let i = 0; i < numbers.length; i++) writer.float64(numbers[i]);
}

export const readText: Read<string> = (reader) => reader.string();

/** Reads the joint names of a busy topic. They hardly ever change, so the same bytes give the same list, undecoded. */
export function nameListReader(): Read<readonly string[]> {
  let last = { names: [] as string[], bytes: new Uint8Array() };
  return (reader) => {
    const count = reader.sequenceLength();
    const start = reader.decodedBytes;
    const { names, bytes } = last;
    const mayBeSame = count === names.length && start + bytes.length <= reader.byteLength;
    if (mayBeSame && Buffer.compare(reader.uint8Array(bytes.length), bytes) === 0) return names;
    reader.seekTo(start - Uint32Array.BYTES_PER_ELEMENT);
    const read = readList(reader, readText);
    const size = reader.decodedBytes - start;
    reader.seekTo(start);
    last = { names: read, bytes: reader.uint8Array(size).slice() };
    return read;
  };
}

export function writeText(writer: CdrWriter, text: string): void {
  // CdrWriter.string counts characters as bytes, which holds for ASCII alone; and a reader in C ends at a NUL.
  if (/^[ -~]*$/.test(text)) writer.string(text);
  else writer.uint8Array(Buffer.from(`${text.replaceAll('\0', '\ufffd')}\0`), true);
}
