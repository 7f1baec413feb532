// A readline interface. It is ended and paused through the stream that it reads.

import { hasMethods } from '../core/functions.js';
import { sharedPauseOf, type PauseControl } from '../queue/backpressure.js';
import { Adapter, Pausing, type Attach, type Subscription, type Untyped } from './adapter.js';
import type { StreamAdapter, StreamPausing } from './stream.js';

/** This does not test for `question`, which the interface of `filehandle.readLines()` lacks. */
export const isReadline = (source: Untyped): boolean =>
  'terminal' in source &&
  'input' in source &&
  hasMethods(source, ['prompt', 'setPrompt', 'pause', 'resume', 'close']);

export class ReadlineAdapter extends Adapter {
  readonly input: StreamAdapter<Untyped> | undefined;

  constructor(source: Untyped, attach: Attach, input: StreamAdapter<Untyped> | undefined) {
    super(source, attach);
    this.input = input;
  }

  override get endsItself(): boolean {
    return true;
  }

  override watchEnding(subscription: Subscription): void {
    if (this.source.closed) subscription.end();
    subscription.watch(this, 'close', () => {
      subscription.end();
    });
    // Readline never closes if its input is destroyed, or had ended before it was made.
    this.input?.watchEnding(subscription, { ...subscription.plan, names: [] });
  }
}

export class ReadlinePausing extends Pausing<ReadlineAdapter> {
  readonly #input: StreamPausing | undefined;

  constructor(adapter: ReadlineAdapter, input: StreamPausing | undefined) {
    super(adapter);
    this.#input = input;
  }

  override get pausesByDefault(): boolean {
    return true;
  }

  override control(subscription: Subscription): PauseControl {
    const control = super.control(subscription);
    const input = this.#input;
    if (!input) return control;
    return {
      ...control,
      // Readline does not notice that someone else has resumed its input.
      watch: () => {
        subscription.watch(input.adapter, 'resume', () => {
          const { resumers } = sharedPauseOf(this.source);
          if (resumers.has(control.key)) input.control(subscription).pause();
        });
      },
    };
  }

  override flush(): void {
    if (!this.source.closed) this.#input?.flush(this.source);
  }
}
