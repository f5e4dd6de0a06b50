import { connection } from '../api/socket';
import { useStore } from '../store';

export function ConnectionNotice() {
  const state = useStore(connection);
  return (
    <div role="status" className="connection-notice">
      {state === 'reconnecting' && <p>Reconnecting… Nothing will be missed.</p>}
    </div>
  );
}
