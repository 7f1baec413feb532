import { Attempt, type WorkCallback } from '../core/attempt.js';
import type { Driver } from '../core/driver.js';
import type { Scope } from '../core/scope.js';
import { isItem, WAIT, type Outcome, type Reader } from '../core/reader.js';
import { LatestSlot } from './latest-slot.js';
import { keepNewest, type Receiver } from './read-ahead.js';

interface Result {
  readonly value: unknown;
  readonly attempt: Attempt;
}

/**
 * Yields the result of `callback` for each item, unless a newer item comes before it has finished.
 */
export function mapLatest<Item>(
  source: Driver<Item>,
  scope: Scope,
  callback: WorkCallback<Item>,
): Reader<unknown> {
  const output = new LatestSlot<Result>(({ attempt }) => {
    Attempt.abort(attempt);
  });
  let count = 0;
  // The only call whose outcome counts.
  let running: Attempt | undefined;
  let sourceOutcome: Outcome | undefined;

  const setActive = scope.refs.newRef();
  // The signal of a buffered result aborts too, so the flow stays active if a callback took its
  // signal.
  let hasSignals = false;
  const review = (): void => {
    setActive(running !== undefined || (hasSignals && output.hasOutput));
  };

  const abortRunning = (reason?: unknown): void => {
    const attempt = running;
    running = undefined;
    if (attempt) Attempt.abort(attempt, reason);
  };
  const succeed = (attempt: Attempt, value: unknown): void => {
    if (attempt !== running) return;
    running = undefined;
    hasSignals ||= attempt.signal !== undefined;
    output.put({ value, attempt });
    review();
    if (sourceOutcome) output.end(sourceOutcome.failure);
  };
  const fail = (attempt: Attempt, error: unknown): void => {
    if (attempt !== running) return;
    running = undefined;
    // Only the source is released, because an earlier result may still be buffered.
    scope.cancelSource(source);
    output.end({ error });
    review();
  };

  const receiver: Receiver<Item> = {
    isGathering: () => running !== undefined,
    onItem(item) {
      abortRunning();
      if (scope.isReleased) return;
      const attempt = (running = new Attempt(count++));
      review();
      new Promise((resolve) => {
        resolve(callback(item, Attempt.contextOf(attempt)));
      }).then(succeed.bind(undefined, attempt), fail.bind(undefined, attempt));
    },
    onEnd(failure) {
      sourceOutcome = { failure };
      if (!running) output.end(failure);
    },
  };

  scope.onRelease(({ abort }) => {
    abortRunning(abort?.error);
    for (let unread = output.shift(); unread !== WAIT; unread = output.shift()) {
      Attempt.abort(unread.attempt, abort?.error);
    }
  });

  const results = keepNewest(source, scope, receiver, output);
  return {
    state: results.state,
    poll(wake) {
      const result = results.poll(wake);
      review();
      return isItem(result) ? result.value : result;
    },
  };
}
