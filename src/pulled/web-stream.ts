export interface StreamReader {
  read(): Promise<IteratorResult<unknown>>;
  cancel(): Promise<void>;
  releaseLock(): void;
}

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
