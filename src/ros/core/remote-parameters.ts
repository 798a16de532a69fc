import type { Client, Endpoints } from './endpoints.js';
import { fromValueMessage, type ValueMessage } from './parameter-messages.js';

/** Reads another node's parameters. */
export class RemoteParameters {
  private readonly client: Client<{ names: string[] }, { values: ValueMessage[] }>;

  constructor(node: Endpoints, otherNode: string) {
    this.client = node.client('rcl_interfaces/srv/GetParameters', `${otherNode}/get_parameters`);
  }

  get available(): boolean {
    return this.client.available;
  }

  close(): void {
    this.client.close();
  }

  /**
   * Undefined if no answer comes within `timeout` seconds; `value` is undefined where there is no such parameter.
   * One name at a time, because rclcpp answers with no values at all if any of the names is undeclared.
   */
  async ask(name: string, timeout = 2): Promise<{ value: unknown } | undefined> {
    const response = await this.client.call({ names: [name] }, timeout);
    return (
      response && { value: response.values.length > 0 ? fromValueMessage(response.values[0]) : undefined }
    );
  }

  /** Undefined where there is no such parameter, or no answer. */
  async get(name: string, timeout?: number): Promise<unknown> {
    return (await this.ask(name, timeout))?.value;
  }
}
