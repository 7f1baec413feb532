// The streamed responses of LLM SDKs, such as openai and @anthropic-ai/sdk. A stream that fails
// emits `'error'` or `'abort'`, and then `'end'`. With no listener, the failure is an unhandled
// rejection.

import { guard, hasMethods, isFunction } from '../core/functions.js';
import { Adapter, type Subscription, type Untyped } from './adapter.js';
import { absorb } from './shared-listener.js';

/**
 * An object literal with no `emit` is a facade over such a stream, and needs only the two flags.
 */
export const isLlmStream = (source: Untyped): boolean =>
  typeof source.ended === 'boolean' &&
  typeof source.errored === 'boolean' &&
  ((typeof source.aborted === 'boolean' && hasMethods(source, ['abort', 'done'])) ||
    (source.constructor === Object && !source.emit));

export class LlmStreamAdapter extends Adapter {
  override readonly endsItself = true;

  override get defaultThrowOn(): readonly PropertyKey[] {
    return 'aborted' in this.source ? ['error', 'abort'] : ['error'];
  }

  override watchEnding(subscription: Subscription): void {
    if (!this.source.ended) {
      subscription.watch(this, 'end', () => {
        subscription.end();
      });
    } else if (this.source.errored && subscription.plan.throwOn.includes('error')) {
      guard(
        () => this.#rethrow(),
        (error) => {
          subscription.fail(error);
        },
      );
    } else {
      subscription.end();
    }
  }

  /**
   * A signal that ends a loop often aborts the stream too, which emits `'abort'` only later. An
   * abort is always the user's own act, so absorbing it hides no failure.
   */
  override onLeave(): void {
    if ('aborted' in this.source && !this.source.ended) absorb(this, 'abort');
  }

  /** After a stream has failed, its error is available only from `done()`. */
  async #rethrow(): Promise<never> {
    if (isFunction(this.source.done)) await this.source.done();
    throw new Error('The stream had failed before the loop began.');
  }
}
