// Redis pub/sub as a loop, until someone publishes "quit". Set REDIS_URL to your server.
// ioredis reconnects and subscribes again by itself, so the loop outlives a restart of the server.
// What is published while it is away is gone: that is how pub/sub works.
import { subscribe } from 'emitloop';
import { Redis } from 'ioredis';

const url = process.env.REDIS_URL;
if (!url) throw new Error('Set REDIS_URL, for instance to redis://127.0.0.1:6379.');
const redis = new Redis(url);
// A lost connection is not the end of the loop.
redis.on('error', (error) => console.error(error.message));

const news = subscribe<string>(async ({ push }) => {
  const onMessage = (_channel: string, message: string) => push(message);
  redis.on('message', onMessage);
  try {
    await redis.subscribe('news');
  } catch (error) {
    // A setup that fails has returned no cleanup, so it undoes its own work.
    redis.off('message', onMessage);
    throw error;
  }
  return async () => {
    redis.off('message', onMessage);
    console.log('subscriptions left:', await redis.unsubscribe('news'));
  };
});
process.once('SIGINT', () => news.close());

try {
  for await (const message of news) {
    if (message === 'quit') break;
    console.log('news:', message);
  }
  console.log('the loop has left');
} finally {
  redis.disconnect();
}
