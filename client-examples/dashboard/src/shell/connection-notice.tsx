import { connection } from '../api/socket';
import { useIsBehind } from '../api/use-is-behind';
import { useStore } from '../store';

export function ConnectionNotice() {
  const isReconnecting = useStore(connection) === 'reconnecting';
  const isBehind = useIsBehind();
  return (
    <div role="status" className="connection-notice">
      {isReconnecting ? (
        <p>Reconnecting… This page may be out of date, and will catch up.</p>
      ) : (
        isBehind && <p>This page cannot refresh, and may be out of date. Trying again…</p>
      )}
    </div>
  );
}
