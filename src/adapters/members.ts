// Sources whose events are members: `term.onData(listener)` or `tabs.onCreated.addListener(…)`.

import { isObject, refuse, show } from '../core/check.js';
import { isFunction, type Callable } from '../core/functions.js';
import { Adapter, type Attach, type Untyped } from './adapter.js';
import { attachWith, EMITTER } from './attach.js';

type EventObject = Untyped & Record<'addListener' | 'removeListener', Callable>;

/** An object with `on` is excluded: it is a whole emitter, whose methods take an event name. */
const isEventObject = (member: unknown): member is EventObject =>
  isObject(member) &&
  isFunction(member.addListener) &&
  isFunction(member.removeListener) &&
  !isFunction(member.on);

function isGetter(source: object | null, name: string): boolean {
  if (!source) return false;
  const descriptor = Object.getOwnPropertyDescriptor(source, name);
  return descriptor ? 'get' in descriptor : isGetter(Object.getPrototypeOf(source) as object, name);
}

/**
 * Whether `name` refers to a member of a source that is also an emitter, as node-pty's terminal is
 * at run time. A plain method such as `onData` does not count, because on an emitter it is more
 * likely to be the source's own handler.
 */
export function isMemberOfEmitter(source: Untyped, name: PropertyKey): boolean {
  if (typeof name !== 'string' || !name.startsWith('on') || !(name in source)) return false;
  return isEventObject(source[name]) || (isFunction(source[name]) && isGetter(source, name));
}

/** Listens to the names that are members. Any other name is passed to `otherwise`. */
export const attachMembers =
  (source: Untyped, otherwise?: Attach): Attach =>
  (name, listener) => {
    if (otherwise && !isMemberOfEmitter(source, name)) return otherwise(name, listener);
    const member = source[name];
    const attach = isEventObject(member)
      ? attachWith(
          member,
          (_, added) => member.addListener(added),
          (_, added) => member.removeListener(added),
        )
      : attachWith(source, (_, added) => (member as Callable).call(source, added), undefined);
    return attach(name, listener);
  };

export const hasMember = (source: Untyped, name: PropertyKey): boolean =>
  isFunction(source[name]) || isEventObject(source[name]);

/** The adapter for a source that is no emitter. All names are checked before a member is called. */
export function membersAdapter(source: Untyped, names: readonly PropertyKey[]): Adapter {
  for (const name of names) {
    if (!hasMember(source, name)) {
      refuse('source', `${EMITTER}, or have the event ${show(name)} as a member`, source);
    }
  }
  return new Adapter(source, attachMembers(source));
}
