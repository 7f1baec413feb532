import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import ssh2 from 'ssh2';
import { serve } from './subject.js';

/** Both ends of a command's channel, over a real SSH connection on loopback. */
export async function sshChannel() {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const hostKeys = [privateKey.export({ type: 'sec1', format: 'pem' })];
  const { server, port, dispose } = await serve(new ssh2.Server({ hostKeys }));
  const accepted = new Promise((resolve) =>
    server.on('connection', (connection) =>
      connection
        .on('error', () => {})
        .on('authentication', (attempt) => attempt.accept())
        .on('session', (accept) => accept().on('exec', (run) => resolve(run()))),
    ),
  );
  const client = new ssh2.Client().connect({ host: '127.0.0.1', port, username: 'test' });
  await once(client, 'ready');
  const channel = await new Promise((resolve) => client.exec('job', (_, made) => resolve(made)));
  return { channel, peer: await accepted, dispose: () => (client.end(), dispose()) };
}
