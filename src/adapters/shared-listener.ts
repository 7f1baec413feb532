// Listeners that the user did not add must not set off Node's leak warning, so all the loops over one
// source share one for each such event.

import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Adapter, Attached, Detach } from './adapter.js';

/** Members form a list, newest first, which a lone loop joins and leaves for less than a `Set`. */
interface Member {
  readonly listener: Callable;
  /** How many joined before it. */
  readonly number: number;
  older: Member | undefined;
  newer: Member | undefined;
}

const detachWhenAttached = (attached: Attached | undefined): unknown =>
  isFunction(attached) ? attached() : attached?.then((detach) => detach(), noop);

class SharedListener {
  #newest: Member | undefined;
  #joined = 0;
  #attached: Attached | undefined;

  /**
   * The listener is replaced for each who joins. So it is there after a `removeAllListeners()`, and
   * an event that is already being emitted is not given to the newcomer.
   */
  join(adapter: Adapter, name: PropertyKey, listener: Callable): Attached {
    if (this.#attached) guard(this.#detach.bind(this), noop);
    const member: Member = {
      listener,
      number: this.#joined++,
      older: this.#newest,
      newer: undefined,
    };
    if (member.older) member.older.newer = member;
    this.#newest = member;
    const leave: Detach = () =>
      this.#remove(member) && !this.#newest ? this.#detach() : undefined;
    let attached: Attached;
    try {
      attached = adapter.attach(name, (...args) => {
        for (const each of this.#listenersUpTo(member.number)) each(...args);
      });
    } catch (error) {
      this.#remove(member);
      throw error;
    }
    this.#attached = attached;
    if (isFunction(attached)) return leave;
    return attached.then(
      () => leave,
      (error: unknown) => {
        this.#remove(member);
        throw error;
      },
    );
  }

  #listenersUpTo(number: number): Callable[] {
    const listeners: Callable[] = [];
    for (let each = this.#newest; each; each = each.older) {
      if (each.number <= number) listeners.push(each.listener);
    }
    return listeners.reverse();
  }

  /** Gives whether it was still a member. */
  #remove(member: Member): boolean {
    const { older, newer } = member;
    if (!newer && this.#newest !== member) return false;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
    member.older = member.newer = undefined;
    return true;
  }

  #detach(): unknown {
    const attached = this.#attached;
    this.#attached = undefined;
    return detachWhenAttached(attached);
  }
}

const shared = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, SharedListener>>();

/** As `adapter.attach`. Those who share a listener are called in the order in which they came. */
export function attachShared(adapter: Adapter, name: PropertyKey, listener: Callable): Attached {
  let byName = shared.get(adapter.source);
  if (!byName) shared.set(adapter.source, (byName = new Map<PropertyKey, SharedListener>()));
  let group = byName.get(name);
  if (!group) byName.set(name, (group = new SharedListener()));
  return group.join(adapter, name, listener);
}
