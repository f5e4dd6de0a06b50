import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { eventually } from './client.js';
import { findProgram, isAvailable } from './outside.js';
import { freePort } from './postgresql-cluster.js';
import { scratchFolder } from './scratch.js';

const nginx = findProgram('nginx', ['/usr/sbin']);

export const hasNginx = isAvailable('nginx', nginx);

/**
 * Serves Sheaf under `/tools/sheaf`. After `fail('graphql')` or `fail('assets')`, new requests for
 * that part get 502 until `mend`, and open sockets stay up. `fail('styles')` is for stylesheets only.
 */
export async function startProxy(sheaf) {
  const [folder, port] = [scratchFolder(), await freePort()];
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off;
    master_process off;
    pid nginx.pid;
    events {}
    http {
      access_log off;
      ${temporary.map((name) => `${name}_temp_path ${name}_temp;`).join('\n')}
      map $http_upgrade $connection_upgrade { default upgrade; '' close; }
      map $uri $part { ~/graphql$ graphql; ~\\.css$ styles; ~/assets/ assets; default page; }
      server {
        listen 127.0.0.1:${port};
        location /tools/sheaf/ {
          if (-f ${folder}/$part.fails) { return 502; }
          proxy_pass ${sheaf.url}/;
          proxy_http_version 1.1;
          proxy_set_header Host $http_host;
          proxy_set_header Upgrade $http_upgrade;
          proxy_set_header Connection $connection_upgrade;
        }
      }
    }`,
  );
  const child = spawn(nginx, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(child, 'exit');
  onTestFinished(async () => {
    child.kill();
    await ended;
  });
  const url = `http://127.0.0.1:${port}/tools/sheaf`;
  await eventually(() => fetch(`${url}/`, { method: 'HEAD' }));
  const flagOf = (part) => join(folder, `${part}.fails`);
  return {
    url,
    fail: (part) => writeFileSync(flagOf(part), ''),
    mend: (part) => rmSync(flagOf(part)),
  };
}
