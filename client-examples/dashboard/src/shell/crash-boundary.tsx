import { Component, type ReactNode } from 'react';
import { ErrorState } from '../components';

/** A page may crash because the server was upgraded under it, so this offers a reload. */
export class CrashBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override render() {
    const { error } = this.state;
    return error ? (
      <ErrorState error={error} onRetry={() => location.reload()} />
    ) : (
      this.props.children
    );
  }
}
