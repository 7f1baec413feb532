// A readline interface. It is ended and paused through the stream that it reads.

import { hasMethods } from '../core/functions.js';
import { sharedPauseOf } from '../queue/backpressure.js';
import {
  Adapter,
  emitterControl,
  type Attach,
  type Pausing,
  type Subscription,
  type Untyped,
} from './adapter.js';
import type { StreamAdapter, StreamPausing } from './stream.js';

/** This does not test for `question`, which the interface of `filehandle.readLines()` lacks. */
export const isReadline = (source: Untyped): boolean =>
  'terminal' in source &&
  'input' in source &&
  hasMethods(source, ['prompt', 'setPrompt', 'pause', 'resume', 'close']);

export class ReadlineAdapter extends Adapter {
  override readonly endsItself = true;
  readonly input: StreamAdapter<Untyped> | undefined;

  constructor(source: Untyped, attach: Attach, input: StreamAdapter<Untyped> | undefined) {
    super(source, attach);
    this.input = input;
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

export const readlinePausing = (
  { source, input }: ReadlineAdapter,
  inputPausing: StreamPausing | undefined,
): Pausing => ({
  pausesByDefault: true,
  control: (subscription) => ({
    ...emitterControl(source, subscription),
    // Readline does not notice that someone else has resumed its input.
    watch() {
      if (!input) return;
      subscription.watch(input, 'resume', () => {
        if (sharedPauseOf(source).resumers.has(source)) inputPausing?.control(subscription).pause();
      });
    },
  }),
  flush() {
    if (!source.closed) inputPausing?.flush(source);
  },
});
