import { hasMethod, hasMethods } from '../core/functions.js';
import { asyncIterator } from '../core/host.js';

export interface StreamReader {
  read(): Promise<IteratorResult<unknown>>;
  cancel(): Promise<void>;
  releaseLock(): void;
}

/** An object with `getReader` but not the other methods counts only if nothing else can read it. */
export const isWebStream = (source: unknown): boolean =>
  hasMethod(source, 'getReader') &&
  (hasMethods(source, ['cancel', 'pipeTo', 'pipeThrough', 'tee']) ||
    ![asyncIterator, Symbol.iterator, 'subscribe', 'next'].some((key) => hasMethod(source, key)));

/**
 * Replaces a web stream's own iterator, which cannot cancel a pending read. The stream is unlocked
 * however the iteration ends.
 */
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
