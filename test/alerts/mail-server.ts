import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

export const PASSWORD = 'p@ss/w0rd-of-the-relay';

export const reply = (responseCode, message = 'No') =>
  Object.assign(new Error(message), { responseCode });

const unquoted = (quoted) =>
  Buffer.from(
    quoted
      .replaceAll('=\r\n', '')
      .replaceAll(/=([\dA-F]{2})/g, (_, hex) => String.fromCodePoint(Number.parseInt(hex, 16))),
    'latin1',
  ).toString();

function parse(raw) {
  const end = raw.indexOf('\r\n\r\n');
  const lines = raw
    .slice(0, end)
    .replaceAll(/\r\n[ \t]+/g, ' ')
    .split('\r\n');
  const headers = Object.fromEntries(
    lines.map((line) => [line.split(':')[0].toLowerCase(), line.slice(line.indexOf(':') + 2)]),
  );
  const subject = headers.subject.replaceAll(/=\?UTF-8\?Q\?(.*?)\?= ?/g, (_, word) =>
    unquoted(word.replaceAll('_', ' ')),
  );
  const body = raw.slice(end + 4);
  const isQuoted = headers['content-transfer-encoding'] === 'quoted-printable';
  return { headers, subject, text: isQuoted ? unquoted(body) : body };
}

/**
 * A real SMTP server on the loopback interface, with the `options` that make Sheaf use it. Replace
 * a `refuse…` function with one that gives a `reply`, to make it misbehave.
 */
export async function startMailServer(settings = {}) {
  const relay = { mails: [], refuseLogin() {}, refuseRecipient() {}, refuseMail() {} };
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    ...settings,
    onAuth: ({ username, password }, _session, done) =>
      done(password === PASSWORD ? relay.refuseLogin() : reply(535), { user: username }),
    onRcptTo: ({ address }, _session, done) => done(relay.refuseRecipient(address)),
    onData(stream, { envelope }, done) {
      void text(stream).then((raw) => {
        relay.mails.push({ to: envelope.rcptTo.map(({ address }) => address), ...parse(raw) });
        const refusal = relay.refuseMail();
        if (refusal !== 'silence') done(refusal);
      });
    },
  }).on('error', () => undefined);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const smtpUrl = `smtp://sheaf:${encodeURIComponent(PASSWORD)}@127.0.0.1:${server.server.address().port}`;
  return Object.assign(relay, { options: { smtpUrl, mailFrom: 'Sheaf <sheaf@example.com>' } });
}
