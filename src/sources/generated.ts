import { Driver } from '../core/driver.js';
import { Scope } from '../core/scope.js';
import { END, type Reader } from '../core/reader.js';
import { openGenerated, stemsFrom } from '../iterators/generator.js';

/** A source that is a function of the user's own. A close aborts its signal, and ends it quietly. */
export function openFunction<Item>(
  generate: (context: { signal: AbortSignal }) => unknown,
): Driver<Item> {
  const controller = new AbortController();
  const { signal } = controller;
  const { driver } = openGenerated<Item>(generate({ signal }), signal);
  const scope = new Scope();
  // First, so that it hears of the abort before it is told to return.
  scope.own({
    close(): undefined {
      controller.abort();
    },
    cancel({ cause, isUrgent }): undefined {
      if (isUrgent || !driver.hasStopped) controller.abort(cause?.error);
    },
  });
  scope.own(driver);
  const reader: Reader<Item> = {
    wakesInContext: driver.wakesInContext,
    poll(wake) {
      try {
        return driver.poll(wake);
      } catch (error) {
        // It may have given a flow, with that signal.
        if (stemsFrom(signal, error)) return END;
        throw error;
      }
    },
  };
  return new Driver(reader, scope, undefined, driver.state);
}
