// Under webpack, Next.js looks for Node's APIs in a route of this kind, and not in one below `app`.
import { GET } from '../../app/checks/route.js';
import { nodeOnly } from '../../node-only.js';

export const config = { runtime: 'edge' };

export default (request) => (request.method === 'GET' ? GET() : nodeOnly());
