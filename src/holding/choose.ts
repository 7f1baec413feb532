import type { Adapter } from '../adapters/adapter.js';
import { LegacyStreamAdapter } from '../adapters/legacy-stream.js';
import { NodeStreamAdapter } from '../adapters/node-stream.js';
import { ReadlineAdapter } from '../adapters/readline.js';
import { StreamxAdapter } from '../adapters/streamx.js';
import { Hold } from './hold.js';
import { LegacyStreamHold } from './legacy-stream.js';
import { isMinipass, MinipassHold } from './minipass.js';
import { NodeStreamHold } from './node-stream.js';
import { ReadlineHold } from './readline.js';
import type { StreamHold } from './stream.js';
import { StreamxHold } from './streamx.js';

function streamHold(adapter: Adapter | undefined): StreamHold | undefined {
  if (adapter instanceof StreamxAdapter) return new StreamxHold(adapter);
  if (adapter instanceof LegacyStreamAdapter) return new LegacyStreamHold(adapter);
  return adapter instanceof NodeStreamAdapter ? new NodeStreamHold(adapter) : undefined;
}

/** How to hold back the source of `adapter`. */
export function holdFor(adapter: Adapter): Hold {
  if (adapter instanceof ReadlineAdapter) {
    return new ReadlineHold(adapter, streamHold(adapter.input));
  }
  return streamHold(adapter) ?? new (isMinipass(adapter.source) ? MinipassHold : Hold)(adapter);
}
