import { hasMethod, hasMethods } from '../core/functions.js';
import { asyncIterator } from '../core/host.js';

export interface StreamReader {
  read(): Promise<IteratorResult<unknown>>;
  cancel(): Promise<void>;
  releaseLock(): void;
}

/** An iterable with a `getReader` of its own making is only an iterable. */
export const isWebStream = (source: unknown): boolean =>
  hasMethod(source, 'getReader') &&
  (hasMethods(source, ['cancel', 'pipeTo', 'pipeThrough', 'tee']) ||
    !(hasMethod(source, asyncIterator) || hasMethod(source, Symbol.iterator)));

/** A web stream's own iterator cannot end a read that waits. The stream is unlocked at any end. */
export function webStreamIterator(reader: StreamReader): AsyncIterator<unknown> {
  return {
    next: () =>
      reader.read().then(
        (step) => {
          if (step.done) reader.releaseLock();
          return step;
        },
        (error: unknown) => {
          reader.releaseLock();
          throw error;
        },
      ),
    async return() {
      const cancelled = reader.cancel();
      reader.releaseLock();
      await cancelled;
      return { done: true, value: undefined };
    },
  };
}
