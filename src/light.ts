// Each name here is also a name in `index.ts`, so that a program can switch by changing its import.

export type { SignalOptions } from './core/abort.js';
export { lightIterate as iterate } from './light/iterate.js';
export { lightOnce as once } from './light/once.js';
export { lightSubscribe as subscribe } from './light/subscribe.js';
export type { Sink } from './sources/subscribe.js';
export type { Emitter } from './types/emitter.js';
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
