import { hasMethod, hasMethods } from '../core/functions.js';
import { asyncIterator } from '../core/host.js';

export interface StreamReader {
  read(): Promise<IteratorResult<unknown>>;
  cancel(): Promise<void>;
  releaseLock(): void;
}

/** With less than the whole shape, `getReader` counts only if there is no other way to read it. */
export const isWebStream = (source: unknown): boolean =>
  hasMethod(source, 'getReader') &&
  (hasMethods(source, ['cancel', 'pipeTo', 'pipeThrough', 'tee']) ||
    ![asyncIterator, Symbol.iterator, 'subscribe', 'next'].some((key) => hasMethod(source, key)));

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
