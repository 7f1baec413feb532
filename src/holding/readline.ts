import type { Loop } from '../adapters/adapter.js';
import type { ReadlineAdapter } from '../adapters/readline.js';
import type { Brake } from '../queue/backpressure.js';
import { valveOf } from '../queue/valve.js';
import { Hold } from './hold.js';
import type { StreamHold } from './stream.js';

/** A readline interface, which is paused through the stream that it reads. */
export class ReadlineHold extends Hold<ReadlineAdapter> {
  readonly #input: StreamHold | undefined;

  constructor(adapter: ReadlineAdapter, input: StreamHold | undefined) {
    super(adapter);
    this.#input = input;
  }

  override get isPausedUnasked(): boolean {
    return true;
  }

  override brake(loop: Loop): Brake {
    const brake = super.brake(loop);
    const input = this.#input;
    if (!input) return brake;
    return {
      ...brake,
      // Readline does not notice that someone else has resumed its input.
      watch: () => {
        loop.watch(input.adapter, 'resume', () => {
          if (valveOf(this.source).owed.has(brake.key)) input.brake(loop).pause();
        });
      },
    };
  }

  override flush(): void {
    if (!this.source.closed) this.#input?.flush(this.source);
  }
}
