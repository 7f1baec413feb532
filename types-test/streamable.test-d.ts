// What can be made into a flow, apart from any library. Every compiler of the matrix checks this too.
import { concat, from, mapConcurrent, merge, share, type Flow } from 'emitloop';
import { is, itemOf } from './exact.js';

const concurrency = 1;

// A store whose `subscribe` takes a function.
declare const store: { subscribe(listener: (state: Date, before: Date) => void): () => void };
is<Flow<Date>>()(from(store));
is<Flow<Date | number>>()(merge(store, [1]));

// The interop key outranks a `subscribe` that tells nothing.
declare const reduced: {
  subscribe(listener: () => void): () => void;
  '@@observable'(): { subscribe(observer: { next?(state: string): void }): unknown };
};
declare const keyOnly: Omit<typeof reduced, 'subscribe'>;
is<Flow<string>>()(from(reduced));
is<Flow<string>>()(from(keyOnly));
is<Flow<string>>()(concat(reduced, keyOnly));
is<string>()(itemOf(share(reduced)));

// Bare iterators. What they return is no item.
declare const bare: Iterator<number, string>;
declare const bareAsync: AsyncIterator<Date, string>;
declare const flag: boolean;
const written = {
  next: () =>
    flag ? { done: true as const, value: undefined } : { done: false as const, value: 'a' },
};
is<Flow<number>>()(from(bare));
is<Flow<Date>>()(from(bareAsync));
is<Flow<string>>()(from(written));
is<Flow<number>>()(from({ next: () => ({ done: flag, value: Math.random() }) }));
is<Flow<number>>()(from({ next: async () => ({ value: Math.random() }) }));
is<Flow<number | Date | string>>()(concat(bare, bareAsync, written));
is<Flow<{ source: 'bare'; value: number }>>()(merge({ bare }));
is<Flow<string>>()(mapConcurrent(bareAsync, (date) => date.toJSON(), { concurrency }));
const generic = <Item>(iterator: AsyncIterator<Item>): Flow<Item> => from(iterator);
// @ts-expect-error its `next` gives no iterator result
from({ next: () => 5 });

// What is iterable is read as that, whatever its `next` gives.
type Row = { id: number; value: unknown };
declare const cursor: AsyncIterable<Row> & { next(): Promise<Row | null> };
declare const promises: Generator<Promise<number>>;
is<Flow<Row>>()(from(cursor));
is<Flow<Row>>()(merge(cursor));
is<Flow<number>>()(from(promises));
is<Flow<number>[]>()([[1], [2]].map(from));
