// The package is loaded by the first request, which is the harder case: whatever it keeps from then
// on belongs to a request that is over.
const checks = () => import('./checks.js');
const hooks = () => import('node:async_hooks').catch(() => ({}));
const saved = [];

const routes = {
  '/checks': async () => (await checks()).runChecks((await hooks()).AsyncLocalStorage),
  async '/save'(context) {
    const { Pool } = await import('emitloop');
    const save = async (item) => saved.push(await scheduler.wait(20).then(() => item));
    const pool = new Pool(save, { concurrency: 1 });
    for (const item of 'abc') void pool.add(item);
    context.waitUntil(pool.close());
    return saved;
  },
  '/saved': () => saved,
};

export default {
  fetch: async ({ url }, _, context) => Response.json(await routes[new URL(url).pathname](context)),
};
