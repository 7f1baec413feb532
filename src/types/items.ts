// The types of the methods that take a flow of events apart, such as `match` and `expect`.

import type { IfGeneric, IsGeneric } from './compare.js';
import type { Emitter, EventMap } from './emitter.js';
import type { Emitted, EventArgs, ItemAt } from './emitted.js';
import type { Single, ValueOf, WithValue } from './names.js';

/** What `match` can dispatch on. */
export type AnyEvent = { event: PropertyKey; args: readonly unknown[] };

/** In: `{ event: 'log'; args: [line: string] }`. Out: `{ log: (line: string) => unknown }` */
export type Handlers<Item extends AnyEvent> = {
  [Each in Item as Each['event']]: (...args: Each['args']) => unknown;
};

/** A name as the key of an object. In: `Names.Join` or `7`. Out: `'join'` or `'7'` */
type KeyOf<Name> = Name extends string | number ? `${Name}` : Name;

/**
 * Those of `Name` that can be the same key as one of `Other`.
 *
 * In: `` 'saved' | `cell:${string}` `` and `'cell:a1'`. Out: `` `cell:${string}` ``
 */
type Overlapping<Name, Other> = Name extends unknown
  ? [KeyOf<Name> & KeyOf<Other>] extends [never]
    ? never
    : Name
  : never;

/** In: `` 'saved' | `cell:${string}` ``. Out: `` `cell:${string}` `` */
type Patterns<Name> = Name extends unknown
  ? [Single<Name>] extends [never]
    ? Name
    : never
  : never;

/** A computed key gives the handlers an index signature, which only a pattern has a use for. */
type Surplus<Key, Event> = Exclude<
  Key,
  Overlapping<Single<Key>, Event> | ([Patterns<Event>] extends [never] ? never : Patterns<Key>)
>;

/**
 * Refuses a surplus handler, also if the handlers are in a variable. It also requires a handler for
 * a template name, which in `Handlers` is an index signature and so requires nothing.
 */
export type CheckedHandlers<
  Given,
  Event,
  Unhandled = Exclude<Patterns<Event>, Overlapping<Patterns<Event>, keyof Given>>,
> = {
  [Key in Surplus<keyof Given, Event>]: 'no handler: the flow gives no event of this name';
} & ([Unhandled] extends [never] ? unknown : { unhandled: Unhandled });

/**
 * In a wrapper, a flow's item is a map indexed by generic `Names`. This type accepts every flow. Its
 * last branch is never taken, and lets a method infer the parts of such an item from `Pattern`.
 */
export type InferFrom<Pattern, Names> = [Names] extends [unknown] ? unknown : Pattern;

/** The handlers for a flow whose names are generic. */
export type GenericHandlers<Source, Names extends PropertyKey> = IfGeneric<
  Names,
  NoInfer<{ [Name in Names]: (...args: EventArgs<Source, Name>) => unknown }>,
  never
>;

/** The items of a flow whose event may be one of `Name`. */
type Named<Item extends AnyEvent, Name> = Item extends unknown
  ? [Name & Item['event']] extends [never]
    ? never
    : [Item['event']] extends [Name]
      ? Item
      : Item & { event: Name & Item['event'] }
  : never;

/** What `expect` takes as a name. */
export type ExpectedName<Item extends AnyEvent> =
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- as in `Emitted`
  Item['event'] | ValueOf<Single<Item['event']>> | never;

/** In: `{ event: 'a'; args: [A] } | { event: 'b'; args: [B]; at: Date }`. Out: `'at'` */
type ExtraKeys<Item> = Item extends unknown ? Exclude<keyof Item, keyof AnyEvent> : never;

/** In: `{ event: 'a'; args: [A] }`. Out: `Emitter<{ a: [A] }>` */
type EmitterOf<Item extends AnyEvent, Events = { [Each in Item as Each['event']]: Each['args'] }> =
  Events extends EventMap<Events> ? Emitter<Events> : never;

/**
 * What `expect` resolves with. For a generic name it is written in exported names, and its `args`
 * are those of that name. `Called` is a type parameter that is `true` in every call.
 */
export type Expected<Item extends AnyEvent, Name extends PropertyKey, ByName, Names, Called> =
  IsGeneric<Names, Called> extends true
    ? ItemAt<ByName, Name>
    : IsGeneric<Item['event'], Called> extends true
      ? Named<Item, Name>
      : IsGeneric<Name, Called> extends false
        ? Named<Item, Name | WithValue<Item['event'], Name>>
        : [ExtraKeys<Item>] extends [never]
          ? Emitted<EmitterOf<Item>, Name>
          : Named<Item, Name>;

/** The messages whose `Key` may hold `Tag`. */
type WithTag<Message, Key extends keyof Message, Tag> = Message extends unknown
  ? [Tag & Message[Key]] extends [never]
    ? never
    : Message
  : never;

/**
 * `{ type: 'a' | 'b' }` gives `{ event: 'a'; args: [message] } | { event: 'b'; args: [message] }`.
 */
export type EventsBy<
  Message,
  Key extends keyof Message,
  Tag = Message[Key],
> = Tag extends PropertyKey ? { event: Tag; args: [message: WithTag<Message, Key, Tag>] } : never;
