import { isFunction, type Callable } from '../core/functions.js';
import { Adapter, type Subscription, type Untyped } from './adapter.js';
import { attachWith, type Method } from './attach.js';

export interface ListenerOptions {
  capture?: boolean | undefined;
  passive?: boolean | undefined;
}

/**
 * The adapter for an `EventTarget`. No other source is passed the listener options, because a third
 * argument means something else to other emitters.
 */
export class EventTargetAdapter extends Adapter {
  constructor(source: Untyped, listenerOptions: ListenerOptions | undefined) {
    const options = { ...listenerOptions };
    const withOptions = (method: unknown): Method | undefined =>
      isFunction(method)
        ? (name, listener) => method.call(source, name, listener, options)
        : undefined;
    const add = withOptions(source.addEventListener) as Method;
    super(source, attachWith(source, add, withOptions(source.removeEventListener)));
  }

  override watchEnding({ plan }: Subscription): void {
    const isPort = this.source[Symbol.toStringTag] === 'MessagePort';
    // A port buffers its messages until it is started, and `addEventListener` does not start it.
    if (isPort && [...plan.names, ...plan.doneOn, ...plan.throwOn].includes('message')) {
      (this.source.start as Callable)();
    }
  }
}
