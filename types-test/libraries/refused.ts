// Real sources that a loop cannot listen to. The matrix compiles this on every compiler.
import type { RealtimeChannel } from '@supabase/realtime-js';
import { iterate, once } from 'emitloop';

declare const channel: RealtimeChannel;
// @ts-expect-error there is no way to give the filter
iterate(channel, 'broadcast');
// @ts-expect-error a listener would pass for this filter, which is any object
once(channel, 'system');
