export type { SignalOptions } from './core/abort.js';
export type { WorkContext } from './core/attempt.js';
export { ClosedError, TimeoutError } from './core/errors.js';
export { OverflowError } from './core/overflow-error.js';
export type { WaitOptions } from './core/wait.js';
export type { TraceRecord } from './queue/options.js';
export { amend } from './events/amend.js';
export { emiterator } from './events/emiterator.js';
export { iterate } from './events/iterate.js';
export { once } from './events/once.js';
export type { IterateOptions, OnceOptions } from './events/options.js';
export { typed } from './events/typed.js';
export { Flow } from './flow/flow.js';
export { Channel, type ChannelOptions } from './work/channel.js';
export { concat } from './sources/concat.js';
export { from } from './sources/from.js';
export type { FromOptions } from './sources/from-options.js';
export { Gate } from './work/gate.js';
export { merge } from './sources/merge.js';
export { share, type Shared, type ShareOptions } from './sources/share.js';
export { subscribe, type Sink, type SubscribeOptions } from './sources/subscribe.js';
export type { Amended } from './types/amended.js';
export type { Element, Emitter } from './types/emitter.js';
export type { Loop } from './types/loop.js';
export type {
  Emitted,
  EmittedByName,
  EventArgs,
  EventPayload,
  EventsOf,
  OwnEvent,
} from './types/emitted.js';
export type { EventName } from './types/source.js';
export type { ConcurrentOptions, Settled } from './work/concurrent-options.js';
export { flatMapConcurrent } from './work/flat-map-concurrent.js';
export { mapConcurrent } from './work/map-concurrent.js';
export type { Progress, RateLimit } from './work/options.js';
export { Pool, type PoolOptions } from './work/pool.js';
