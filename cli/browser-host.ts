import { getRequestListener } from '@hono/node-server';
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, messageOf } from '../core/input-error.ts';
import { API_PATH, createApplication } from '../project/api/application.ts';
import type { Startup } from '../project/api/procedure.ts';
import { forkChild } from './fork.ts';

export interface BrowserHost {
  /** Its fragment holds the token, which so stays out of logs and referrers. */
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the application on the loopback address, to whoever has the token. Port 0 takes any free one. */
export async function startBrowserHost(startup: Startup, port: number = 0): Promise<BrowserHost> {
  const application = createApplication(startup, forkChild);
  const token = randomBytes(24).toString('base64url');
  const expected = Buffer.from(`Bearer ${token}`);

  const refusal = ({ headers, url }: Request): string | null => {
    const host = headers.get('host') ?? '';
    // Another name for this address would be a web page rebinding its own. Any port may be the near end of a tunnel.
    if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(host)) return 'Unknown host.';
    if (![null, `http://${host}`].includes(headers.get('origin'))) return 'Foreign origin.';
    const offered = Buffer.from(headers.get('authorization') ?? '');
    const isAllowed = offered.length === expected.length && timingSafeEqual(offered, expected);
    return isAllowed || !new URL(url).pathname.startsWith(API_PATH)
      ? null
      : 'Open the whole address that Plumbline printed.';
  };
  const listener = getRequestListener(
    (request) => {
      const reason = refusal(request);
      return reason ? new Response(reason, { status: 403 }) : application.handle(request);
    },
    { overrideGlobalObjects: false },
  );
  const server = createServer((request, response) => void listener(request, response));
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(async (error: unknown) => {
    await application.close();
    throw new InputError(`Cannot serve on port ${port}: ${messageOf(error)}.`);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/#token=${token}`,
    async close() {
      server.close();
      server.closeAllConnections();
      await application.close();
    },
  };
}
