// The types of the methods that take a flow of events apart: `match`, `expect` and `payloads`.

/** What `match` can dispatch on. */
export type AnyEvent = { event: PropertyKey; args: readonly unknown[] };

/** `{ event: 'log'; args: [line: string] }` gives `{ log: (line: string) => unknown }`. */
export type Handlers<Item extends AnyEvent> = {
  [Each in Item as Each['event']]: (...args: Each['args']) => unknown;
};

/** Refuses a handler for an event that the flow cannot give, in a variable as in a literal. */
export type NoSurplus<Given, Item extends AnyEvent> = {
  [
    Name in Exclude<keyof Given, Item['event'] | `${Item['event'] & number}`>
  ]: 'no handler: the flow gives no event of this name';
};

/** The items of a flow that one of `Name` may be. */
export type Named<Item extends AnyEvent, Name> = Item extends unknown
  ? [Name & Item['event']] extends [never]
    ? never
    : [Item['event']] extends [Name]
      ? Item
      : Item & { event: Name & Item['event'] }
  : never;

/** The messages whose `Key` may hold `Tag`. */
type WithTag<Message, Key extends keyof Message, Tag> = Message extends unknown
  ? [Tag & Message[Key]] extends [never]
    ? never
    : Message
  : never;

/** `{ type: 'a' | 'b' }` gives `{ event: 'a'; args: [message] } | { event: 'b'; args: [message] }`. */
export type EventsBy<
  Message,
  Key extends keyof Message,
  Tag = Message[Key],
> = Tag extends PropertyKey ? { event: Tag; args: [message: WithTag<Message, Key, Tag>] } : never;
