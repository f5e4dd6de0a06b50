import { SERVER_ADDRESS } from '../../api/server-url';
import { Copyable } from '../../components/copyable';
import { useSession } from '../../session/session';

export function UploadCommands() {
  const {
    project: { slug },
    viewer,
  } = useSession();
  const route = `${SERVER_ADDRESS}/projects/${slug}/artifacts/source-map?release=2.4.0&path={}`;
  return (
    <>
      <p className="muted">
        Upload a build's maps to see, and group by, the original code. A build with Sentry's bundler
        plugin needs these settings, and a write token in <code>SENTRY_AUTH_TOKEN</code>.
      </p>
      <Copyable
        label="Plugin settings"
        text={`SENTRY_URL=${SERVER_ADDRESS} SENTRY_ORG=sheaf SENTRY_PROJECT=${slug}`}
      />
      <p className="muted">
        Otherwise put a write token in <code>SHEAF_TOKEN</code>. On the server's machine, this sends
        source maps, ProGuard mappings and native symbols.
      </p>
      <Copyable
        label="Upload command"
        text={`${viewer.command} upload dist --release 2.4.0 --project ${slug} --url ${SERVER_ADDRESS}`}
      />
      <p className="muted">On any other machine, this sends the source maps.</p>
      <Copyable
        label="Upload with curl"
        text={`find dist -name '*js' -exec test -f {}.map \\; -exec curl -gsS -H "Authorization: Bearer $SHEAF_TOKEN" --data-binary @{}.map '${route}' \\;`}
      />
    </>
  );
}
