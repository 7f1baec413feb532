// The stream helpers of model SDKs, such as openai and @anthropic-ai/sdk. A failure there emits
// `'error'` or `'abort'` and then `'end'`, and is an unhandled rejection if nobody listens.

import { guard, hasMethods, isFunction } from '../core/functions.js';
import { type Loop, type Untyped, EmitterAdapter } from './adapter.js';

/** An object literal that nobody else can emit on is a facade of one, and needs only the flags. */
export const isAnswerStream = (source: Untyped): boolean =>
  typeof source.ended === 'boolean' &&
  typeof source.errored === 'boolean' &&
  ((typeof source.aborted === 'boolean' && hasMethods(source, ['abort', 'done'])) ||
    (source.constructor === Object && !source.emit));

export class AnswerStreamAdapter extends EmitterAdapter {
  override get failures(): readonly PropertyKey[] {
    return 'aborted' in this.source ? ['error', 'abort'] : ['error'];
  }

  override get endsItself(): boolean {
    return true;
  }

  override watchEnding(loop: Loop): void {
    if (!this.source.ended) {
      loop.watch(this, 'end', () => {
        loop.end();
      });
    } else if (this.source.errored && loop.plan.throwOn.includes('error')) {
      guard(
        () => this.#rethrow(),
        (error) => {
          loop.fail(error);
        },
      );
    } else {
      loop.end();
    }
  }

  /** Only `done()` still has the error. */
  async #rethrow(): Promise<never> {
    if (isFunction(this.source.done)) await this.source.done();
    throw new Error('The stream had failed before the loop began.');
  }
}
