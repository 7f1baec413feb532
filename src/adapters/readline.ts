import { type Loop, Hold, type Attach, type Untyped, EmitterAdapter } from './adapter.js';
import { type Brake, valveOf } from '../queue/backpressure.js';
import type { StreamHold, StreamAdapter } from './stream.js';
import { hasMethods } from '../core/functions.js';

/** Not by `question`, which the interface of `filehandle.readLines()` lacks. */
export const isReadline = (source: Untyped): boolean =>
  'terminal' in source &&
  'input' in source &&
  hasMethods(source, ['prompt', 'setPrompt', 'pause', 'resume', 'close']);

/** A readline interface, which is ended through the stream that it reads. */
export class ReadlineAdapter extends EmitterAdapter {
  readonly input: StreamAdapter<Untyped> | undefined;

  constructor(source: Untyped, attach: Attach, input: StreamAdapter<Untyped> | undefined) {
    super(source, attach);
    this.input = input;
  }

  override get endsItself(): boolean {
    return true;
  }

  override watchEnding(loop: Loop): void {
    if (this.source.closed) loop.end();
    loop.watch(this, 'close', () => {
      loop.end();
    });
    // Readline never closes if its input is destroyed, or had ended before it was made.
    this.input?.watchEnding(loop, { ...loop.plan, names: [] });
  }
}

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
