import { fileURLToPath } from 'node:url';

export default {
  // The test copies this app to two folders below the one that has Next.js.
  turbopack: { root: fileURLToPath(new URL('../..', import.meta.url)) },
  // Or else a build asks the network for newer versions.
  experimental: { agentUpgrade: false },
};
