// readable-stream 2 and 3, under through2, duplexify and many more. They keep no record of their
// `'close'` or their error, and version 2 emits no `'close'` when it ends well.

import type { Plan } from './adapter.js';
import { NodeStreamAdapter, stateOf, type NodeStream } from './node-stream.js';
import type { Progress } from './stream.js';

export function isLegacyStream(stream: NodeStream): boolean {
  const state = stateOf(stream);
  return !!state && !('closeEmitted' in state);
}

export class LegacyStreamAdapter extends NodeStreamAdapter {
  /** `destroy(error)` ends both sides in version 2, and only this flag tells that from a good end. */
  protected override progress(plan: Plan): Progress {
    const isBroken = this.isDestroyed() && this.source._writableState?.errorEmitted === true;
    return { ...super.progress(plan), isBroken };
  }

  protected override emitsClose(): boolean {
    return stateOf(this.source)?.emitClose === true;
  }

  protected override hasClosed(): boolean | undefined {
    return this.isDestroyed() ? undefined : false;
  }

  /** through2 has a `destroy` and a flag of its own. */
  override isDestroyed(): boolean {
    return super.isDestroyed() || this.source._destroyed === true;
  }

  /** Version 2 emits the error of `destroy(error)` a tick after its `'close'`. */
  protected override mayStillFail(): boolean {
    return this.isDestroyed();
  }
}
